"""What the tests share. Importing it keeps them, and every program that they start, on this machine."""
import os

# PROJ would fetch datum grids from the internet. conda's QGIS turns that on when its environment is activated.
os.environ["PROJ_NETWORK"] = "OFF"

# Whatever proxy the machine has must not be asked for a loopback address.
os.environ["no_proxy"] = os.environ["NO_PROXY"] = ",".join(filter(None, ["127.0.0.1", os.environ.get("no_proxy")]))
