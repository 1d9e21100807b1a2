namespace SidecarRs.Geo.Gdal;

/// <summary>A file that GDAL has opened, as a stream to read.</summary>
internal sealed class VirtualStream(nint file, long length) : Stream
{
    private bool isClosed;

    public override bool CanRead => true;
    public override bool CanSeek => true;
    public override bool CanWrite => false;
    public override long Length => length;

    public override long Position
    {
        get => (long)Native.VSIFTellL(file);
        set => _ = Native.VSIFSeekL(file, (ulong)value, Native.FromStart);
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer) => (int)Native.VSIFReadL(buffer, size: 1, (nuint)buffer.Length, file);

    public override long Seek(long offset, SeekOrigin origin) =>
        Position =
            offset
            + origin switch
            {
                SeekOrigin.Current => Position,
                SeekOrigin.End => Length,
                _ => 0,
            };

    public override void Flush() { }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (!isClosed)
        {
            isClosed = true;
            _ = Native.VSIFCloseL(file);
        }

        base.Dispose(disposing);
    }
}
