using System.IO.Compression;
using System.Runtime.InteropServices;
using CsCheck;
using SidecarRs.Geo.Tiff;

namespace SidecarRs.Geo.Tests;

/// <summary>Against zlib, which also checks the sum.</summary>
public class DeflaterTests
{
    public static TheoryData<string> Kinds =>
        ["constant", "noise", "few values", "far repeats", "skewed bytes", "runs"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void ZlibReadsBackEveryBit(string kind)
    {
        var deflater = new FloatDeflater();
        foreach (int count in new[] { 1, 2, 65, 8193, 65_536, 300_001 })
        {
            float[] values = Make(kind, count);
            Assert.Equal(MemoryMarshal.AsBytes(values.AsSpan()).ToArray(), Inflate(Deflate(deflater, values)));
        }
    }

    [Fact]
    public void AnyShortBlockIsReadBack() =>
        Gen.OneOf(Gen.Int[0, 3], Gen.Int)
            .Array[1, 400]
            .Sample(bits =>
            {
                float[] values = Array.ConvertAll(bits, BitConverter.Int32BitsToSingle);
                return Inflate(Deflate(new FloatDeflater(), values))
                    .SequenceEqual(MemoryMarshal.AsBytes(bits.AsSpan()));
            });

    [Theory]
    [InlineData("noise")]
    [InlineData("few values")]
    public void ItIsAboutAsSmallAsZlibMakesIt(string kind)
    {
        float[] values = Make(kind, 65_536);
        using var theirs = new MemoryStream();
        using (var zlib = new ZLibStream(theirs, CompressionLevel.Optimal, leaveOpen: true))
        {
            zlib.Write(MemoryMarshal.AsBytes(values.AsSpan()));
        }

        Assert.InRange(Deflate(new FloatDeflater(), values).Length, 1, 1.2 * theirs.Length);
    }

    [Fact]
    public void ABlockDoesNotDependOnTheOneBefore()
    {
        var used = new FloatDeflater();
        Deflate(used, Make("runs", 70_000));
        Assert.Equal(Deflate(new FloatDeflater(), Make("few values", 9000)), Deflate(used, Make("few values", 9000)));
    }

    [Fact]
    public void NoCodeIsLongerThanTheFormatAllows()
    {
        // Doubling frequencies give the deepest tree there is.
        int[] frequencies = [.. Enumerable.Range(0, 25).Select(power => 1 << power)];
        var codes = HuffmanCode.For(frequencies);
        Assert.All(codes, code => Assert.InRange(code.Count, 1, 15));
        Assert.Equal(1, codes.Sum(code => Math.Pow(2, -code.Count)));
    }

    private static float[] Make(string kind, int count)
    {
        var random = new Random(1);
        int SkewedByte() => int.TrailingZeroCount(random.Next() | (1 << 24));
        float At(int i) =>
            kind switch
            {
                "constant" => BitConverter.Int32BitsToSingle(-1),
                "noise" => random.NextSingle(),
                "few values" => random.Next(2000) * 0.0001f,
                "far repeats" => i % (i < 100_000 ? 8192 : 8193),
                "skewed bytes" => BitConverter.Int32BitsToSingle(
                    (SkewedByte() << 24) | (SkewedByte() << 16) | (i & 0xffff)
                ),
                _ => (int)Math.Sqrt(i),
            };
        return [.. Enumerable.Range(0, count).Select(At)];
    }

    private static byte[] Deflate(FloatDeflater deflater, float[] values)
    {
        byte[] bytes = new byte[FloatDeflater.MostBytes(values.Length)];
        return bytes[..deflater.Compress(values, bytes)];
    }

    private static byte[] Inflate(byte[] bytes)
    {
        using var zlib = new ZLibStream(new MemoryStream(bytes), CompressionMode.Decompress);
        using var plain = new MemoryStream();
        zlib.CopyTo(plain);
        return plain.ToArray();
    }
}
