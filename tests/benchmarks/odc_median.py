"""The peer for composites: the median of the clear red values, by odc-stac and xarray. It runs in a Python of its own."""
import sys

import odc.stac
import pystac

if __name__ == "__main__":
    items = list(pystac.ItemCollection.from_file(sys.argv[1]))

    # A long series in larger chunks would not fit in memory.
    side = 2048 if len(items) <= 25 else 1024
    cube = odc.stac.load(items, bands=["red", "scl"], resolution=10, groupby="solar_day", chunks={"x": side, "y": side})
    clear = cube.red.where(~cube.scl.isin([0, 1, 3, 8, 9, 10]) & (cube.red > 0))
    median = (clear.median("time") * 1e-4).astype("float32").compute()
    median.odc.write_cog("peer.tif", overwrite=True, overview_levels=[], zlevel=1)
