using System.IO.Hashing;
using System.Runtime.InteropServices;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Outputs;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Tiles;

namespace SidecarRs.Geo.Composites;

/// <summary>
/// The finished parts of a composite, on the disk. A file holds a plane for each band and one of counts, each cut into the pieces
/// that the output's tiles will ask for. Two flags for each scene follow, which say what its mask showed, and a checksum.
/// </summary>
/// <param name="tiling">These are the output's tiles.</param>
internal sealed class PartFiles(CompositePlan plan, Tiling tiling, KeptWork kept)
{
    private readonly PartNames names = new(plan, tiling);
    private readonly List<(CompositePart Part, string Path)> finished = [];

    /// <summary>Takes a part from an earlier run, if that left it whole. After a power cut it may not be.</summary>
    public bool TryResume(CompositePart part)
    {
        string path = kept.PathOf(names.Of(part));
        InputImage[] scenes = [.. part.Scenes];
        long lengthOfPlanes = (plan.Bands.Length + 1L) * part.Window.Pixels * sizeof(float);
        if (
            new FileInfo(path) is not { Exists: true } info
            || info.Length != lengthOfPlanes + (2 * scenes.Length) + sizeof(ulong)
        )
        {
            return false;
        }

        using var file = new BinaryReader(File.OpenRead(path));
        var checksum = new XxHash3();
        byte[] row = new byte[part.Window.Width * sizeof(float)];
        while (file.BaseStream.Position < lengthOfPlanes)
        {
            file.BaseStream.ReadExactly(row);
            checksum.Append(row);
        }

        var shown = Array.ConvertAll(scenes, _ => (Cloud: file.ReadBoolean(), Clear: file.ReadBoolean()));
        if (file.ReadUInt64() != checksum.GetCurrentHashAsUInt64())
        {
            return false;
        }

        foreach (var (scene, (cloud, clear)) in scenes.Zip(shown))
        {
            scene.Bands[0].Clouds?.HasShownCloud |= cloud;
            scene.Bands[0].Clouds?.HasShownClear |= clear;
        }

        finished.Add((part, path));
        return true;
    }

    public void Write(CompositePart part, PartReducer reducer, Job job)
    {
        string name = names.Of(part);
        Window[] pieces = [.. PiecesOf(part)];
        float[] ofPiece = GC.AllocateUninitializedArray<float>(pieces.Max(piece => piece.Pixels));
        kept.Write(name, stream =>
        {
            var checksum = new XxHash3();
            void WritePlane(ReadOnlySpan<float> plane)
            {
                foreach (var piece in pieces)
                {
                    part.Window.Cut(plane, piece, ofPiece);
                    var bytes = MemoryMarshal.AsBytes(ofPiece.AsSpan(0, piece.Pixels));
                    checksum.Append(bytes);
                    stream.Write(bytes);
                }
            }

            reducer.Reduce(part, WritePlane, job);
            using var file = new BinaryWriter(stream);
            foreach (var mask in part.Scenes.Select(scene => scene.Bands[0].Clouds))
            {
                file.Write(mask?.HasShownCloud == true);
                file.Write(mask?.HasShownClear == true);
            }

            file.Write(checksum.GetCurrentHashAsUInt64());
        });
        finished.Add((part, kept.PathOf(name)));
    }

    /// <summary>Copies what the parts hold of one of the output's tiles. Any thread may call it.</summary>
    /// <param name="periods">Each period has a plane for each band, and one for the counts.</param>
    public void Read(Window tile, float[][][] periods)
    {
        var window = tile.Shift(plan.Window.X, plan.Window.Y);
        float[] ofPiece = GC.AllocateUninitializedArray<float>(tile.Pixels);
        foreach (var (part, path) in finished.Where(one => !one.Part.Window.Intersect(window).IsEmpty))
        {
            // Whole rows of pieces lie before it, and then the pieces to its left, which are as high as it is.
            var piece = part.Window.Intersect(window);
            long start = ((piece.Y - part.Window.Y) * part.Window.Width) + ((piece.X - part.Window.X) * piece.Height);
            using var file = File.OpenRead(path);
            foreach (var (index, plane) in periods[part.Period].Index())
            {
                file.Position = (((long)index * part.Window.Pixels) + start) * sizeof(float);
                file.ReadExactly(MemoryMarshal.AsBytes(ofPiece.AsSpan(0, piece.Pixels)));
                window.Paste<float>(ofPiece, piece, plane);
            }
        }
    }

    private IEnumerable<Window> PiecesOf(CompositePart part)
    {
        var (left, top) = (plan.Window.X, plan.Window.Y);
        var under = tiling.IndicesUnder(part.Window.Shift(-left, -top));
        return under.Select(index => tiling[index].Shift(left, top).Intersect(part.Window));
    }
}
