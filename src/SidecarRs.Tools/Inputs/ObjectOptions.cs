using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Objects;
using SidecarRs.Geo.Rasters;

namespace SidecarRs.Tools.Inputs;

/// <summary>The options for a map in which each segment or parcel has one class.</summary>
internal sealed record ObjectOptions
{
    [Parameter(
        "Objects",
        "Parcels as polygons, or a raster of ids from \"Segment an image\". Each gets one class, and pixels outside them get none.",
        Kind = Kind.VectorOrRaster
    )]
    public Source? Objects { get; init; }

    [Parameter(
        "Declared class of the parcels",
        "The parcels' field with the class that they are said to have. Those that the imagery contradicts are listed. By default the class field, where the parcels are the samples too.",
        Parents = ["objects"],
        Advanced = true
    )]
    public Field? DeclaredField { get; init; }

    [Parameter(
        "Classified objects",
        "The parcels or segments as polygons, with their class and its confidence in new fields.",
        Kind = Kind.VectorOutput
    )]
    public Destination? Polygons { get; init; }

    /// <summary>Opens the objects. It gives null if there are none.</summary>
    public ObjectLayer? Open(Grid grid, Job job)
    {
        if (Objects is null && (Polygons is not null || DeclaredField is not null))
        {
            throw new InputException(
                Polygons is null ? "declared-field" : "polygons",
                "it needs objects; give 'objects', or leave it out."
            );
        }

        var layer = Objects is null ? null : ObjectLayer.Open(Objects, grid, job);
        if (DeclaredField is not null)
        {
            // A wrong field is refused before the work.
            _ = layer!.Read(DeclaredField, job);
        }

        return layer;
    }

    /// <summary>Parcels that are the samples too declare their classes.</summary>
    public ObjectOptions Beside(SampleOptions samples)
    {
        bool areSamples =
            Objects is not null && Objects.Location == samples.Samples?.Location && samples.ClassField.Name is not null;
        return areSamples && !RasterSources.IsRaster(Objects!)
            ? this with
            {
                DeclaredField = DeclaredField ?? samples.ClassField,
            }
            : this;
    }
}
