"""The peer for composites: the median of the clear red values, by odc-stac and xarray. It runs in a Python of its own."""
import sys

import odc.stac
import pystac
import xarray


def median_of(cube):
    clear = cube.red.where(~cube.scl.isin([0, 1, 3, 8, 9, 10]) & (cube.red > 0))
    return (clear.median("time") * 1e-4).astype("float32").compute()


if __name__ == "__main__":
    items = list(pystac.ItemCollection.from_file(sys.argv[1]))

    # A long series would not fit in memory at once, so it is done in smaller chunks, and two of them at a time.
    is_long = len(items) > 25
    side = 1024 if is_long else 2048
    cube = odc.stac.load(items, bands=["red", "scl"], resolution=10, groupby="solar_day", chunks={"x": side, "y": side})
    if is_long:
        rows, columns = range(0, cube.sizes["y"], side), range(0, cube.sizes["x"], 2 * side)
        pieces = [[median_of(cube.isel(y=slice(y, y + side), x=slice(x, x + 2 * side))) for x in columns] for y in rows]
        median = xarray.combine_nested(pieces, ["y", "x"])
    else:
        median = median_of(cube)
    median.odc.write_cog("peer.tif", overwrite=True, overview_levels=[], zlevel=1)
