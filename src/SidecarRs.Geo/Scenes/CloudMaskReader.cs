using System.Buffers;
using System.Runtime.InteropServices;
using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Scenes;

/// <summary>Hides what a cloud mask covers. For one thread.</summary>
/// <param name="grid">It must be no overview, since those blend a mask's numbers.</param>
internal sealed class CloudMaskReader(CloudMask mask, Grid grid) : IDisposable
{
    private const byte Clear = 0;
    private const byte Unknown = 1;
    private const byte Cloud = 2;

    private readonly IImageReader reader = mask.Image.OpenReader(grid);
    private readonly int margin = mask.MarginOn(grid);

    // The last window's sky is kept, since its bands may be read in several goes.
    private Window lastWindow;
    private byte[] sky = [];

    public bool ShowsGroundIn(Window window) => SkyOf(window).Contains(Clear);

    public void Hide(Window window, float[] values)
    {
        var states = SkyOf(window);
        int start = 0;
        while (states[start..].IndexOfAnyExcept(Clear) is >= 0 and var skipped)
        {
            start += skipped;
            int length = states[start..].IndexOfAnyExcept(states[start]) is >= 0 and var run
                ? run
                : states.Length - start;
            values.AsSpan(start, length).Fill(states[start] == Cloud ? mask.Hidden : float.NaN);
            start += length;
        }
    }

    public void Dispose()
    {
        reader.Dispose();
        ArrayPool<byte>.Shared.Return(sky);
    }

    private ReadOnlySpan<byte> SkyOf(Window window)
    {
        if (window != lastWindow)
        {
            ArrayPool<byte>.Shared.Return(sky);
            sky = ArrayPool<byte>.Shared.Rent(window.Pixels);
            Read(window);
            lastWindow = window;
        }

        return sky.AsSpan(0, window.Pixels);
    }

    private void Read(Window window)
    {
        var padded = window.Grow(margin);
        float[] numbers = ArrayPool<float>.Shared.Rent(padded.Pixels);
        byte[] states = ArrayPool<byte>.Shared.Rent(padded.Pixels);
        reader.Read([mask.Number], padded, [numbers]);
        Classify(numbers.AsSpan(0, padded.Pixels), states);

        for (int row = 0; row < window.Height; row++)
        {
            Array.Copy(states, padded.IndexOf(window.X, window.Y + row), sky, row * window.Width, window.Width);
        }

        for (int row = 0; margin > 0 && row < padded.Height; row++)
        {
            WidenClouds(states.AsSpan(row * padded.Width, padded.Width), padded.Y + row, window);
        }

        ArrayPool<float>.Shared.Return(numbers);
        ArrayPool<byte>.Shared.Return(states);
        var found = sky.AsSpan(0, window.Pixels);
        if (found.Contains(Clear))
        {
            mask.HasShownClear = true;
        }

        if (found.Contains(Cloud))
        {
            mask.HasShownCloud = true;
        }
    }

    private void Classify(ReadOnlySpan<float> numbers, byte[] states)
    {
        // Neighbours mostly have the same number, so the rule is asked once for each run. Bits are compared, since NaN equals nothing.
        var bits = MemoryMarshal.Cast<float, int>(numbers);
        int start = 0;
        while (start < bits.Length)
        {
            int length = bits[start..].IndexOfAnyExcept(bits[start]) is >= 0 and var run ? run : bits.Length - start;
            states.AsSpan(start, length).Fill(StateOf(numbers[start]));
            start += length;
        }
    }

    private byte StateOf(float number)
    {
        if (float.IsNaN(number) || number == mask.Rule.Fill)
        {
            return mask.Rule.MissingIsClear ? Clear : Unknown;
        }

        // A share of cloud that is not 0 must not be rounded to 0.
        return mask.Rule.IsCloud((int)MathF.Ceiling(number)) ? Cloud : Clear;
    }

    /// <summary>Paints a rectangle around each run of cloud in one row of the padded window.</summary>
    private void WidenClouds(ReadOnlySpan<byte> states, int row, Window window)
    {
        int start = 0;
        while (states[start..].IndexOf(Cloud) is >= 0 and var skipped)
        {
            start += skipped;
            int length = states[start..].IndexOfAnyExcept(Cloud) is >= 0 and var run ? run : states.Length - start;
            var around = new Window(window.X - margin + start, row, length, 1).Grow(margin).Intersect(window);
            for (int line = around.Y; line < around.Bottom && !around.IsEmpty; line++)
            {
                sky.AsSpan(window.IndexOf(around.X, line), around.Width).Fill(Cloud);
            }

            start += length;
        }
    }
}
