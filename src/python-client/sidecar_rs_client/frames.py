"""pandas' and GeoPandas' frames as files."""
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

import pandas as pd


def write(frame: Any, stem: Path) -> Path:
    """A frame with geometry keeps it, with its CRS. An index that has a name becomes a column."""
    frame = frame if hasattr(frame, "columns") else frame.to_frame()
    frame = frame.reset_index(drop=not any(frame.index.names)).rename(columns=str)
    if not hasattr(frame, "to_file"):
        path = stem.with_suffix(".csv")
        frame.to_csv(path, index=False, encoding="utf-8")
        return path

    # GeoPackage has no type for categories, and a column called fid would become its key.
    path = stem.with_suffix(".gpkg")
    plain = frame.astype({name: object for name in frame.select_dtypes("category")})
    plain.to_file(path, driver="GPKG", index=False, FID="sidecar_rs_key")
    return path


def read(path: Path) -> Any:
    """A GeoPackage keeps the columns' types, so that a name such as 007 stays text. One with geometry gives a GeoDataFrame."""
    with closing(sqlite3.connect(path)) as database:
        table, kind = database.execute("SELECT table_name, data_type FROM gpkg_contents").fetchone()
        if kind != "features":
            # The first column is the GeoPackage's own key.
            return pd.read_sql(f'SELECT * FROM "{table}"', database).iloc[:, 1:]

    # Imported late, since only geometry needs it.
    import geopandas
    return geopandas.read_file(path)
