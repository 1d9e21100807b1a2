using System.IO.Compression;
using Google.Protobuf;
using SidecarRs.Tools.Live;
using SidecarRs.V1;

namespace SidecarRs.Server.Sessions;

/// <summary>Translates between a session's values and those of the API.</summary>
internal static class SessionMessages
{
    public static double[] ExtentOf(View? view) => view is null ? [] : [view.Xmin, view.Ymin, view.Xmax, view.Ymax];

    public static (double X, double Y) PlaceOf(Point? point) =>
        point is null ? throw new InputException("point", "it is missing; give one on the image.") : (point.X, point.Y);

    public static (long Id, string ClassName, string Wkt) ChangeOf(Sample sample) =>
        sample.Id > long.MaxValue
            ? throw new InputException("samples", $"the id {sample.Id} is too large; give one below 2^63.")
            : ((long)sample.Id, sample.ClassName, sample.Wkt);

    public static Point ToMessage((double X, double Y) place) => new() { X = place.X, Y = place.Y };

    public static Composite ToMessage(Geo.Images.ColourComposite composite)
    {
        var bands = composite.Bands.Select(band => new StretchedBand
        {
            Number = (uint)band.Number,
            Low = band.Low,
            High = band.High,
        });
        return new Composite { Title = composite.Title, Bands = { bands } };
    }

    public static Picture ToMessage(LivePicture picture)
    {
        using var packed = new MemoryStream();
        using (var deflater = new ZLibStream(packed, CompressionLevel.Fastest))
        {
            deflater.Write(picture.Pixels);
        }

        return new Picture
        {
            Width = (uint)picture.Width,
            Height = (uint)picture.Height,
            Channels = (uint)picture.Channels,
            Pixels = UnsafeByteOperations.UnsafeWrap(packed.ToArray()),
            UpperLeft = ToMessage(picture.UpperLeft),
            UpperRight = ToMessage(picture.UpperRight),
            LowerLeft = ToMessage(picture.LowerLeft),
            Step = (uint)picture.Step,
        };
    }
}
