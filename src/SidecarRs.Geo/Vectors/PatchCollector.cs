using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Vectors;

/// <summary>Pixels of one label that hang together by their sides.</summary>
internal sealed class RunPatch(int label)
{
    public int Label => label;

    public List<PixelRun> Runs { get; private set; } = [];

    /// <summary>It is the last row in which the patch was seen.</summary>
    public int LastRow { get; set; }

    public RunPatch Whole => JoinedTo is null ? this : JoinedTo = JoinedTo.Whole;

    private RunPatch? JoinedTo { get; set; }

    /// <summary>The smaller patch goes into the larger, which is returned.</summary>
    public RunPatch Join(RunPatch other)
    {
        if (other == this || other.Runs.Count > Runs.Count)
        {
            return other == this ? this : other.Join(this);
        }

        Runs.AddRange(other.Runs);
        other.Runs = [];
        other.JoinedTo = this;
        return this;
    }
}

/// <summary>Takes rows from the top down, and hands on each patch as soon as it is complete. So it holds only those that are still open.</summary>
internal sealed class PatchCollector(Action<RunPatch> complete)
{
    private List<(PixelRun Run, RunPatch RunPatch)> above = [];
    private List<(PixelRun Run, RunPatch RunPatch)> current = [];

    /// <summary>Adds the runs of a row from left to right. Two that touch must have different labels.</summary>
    public void AddRow(int row, IEnumerable<(PixelRun Run, int Label)> runs)
    {
        int first = 0;
        foreach (var (run, label) in runs)
        {
            while (first < above.Count && above[first].Run.End <= run.Start)
            {
                first++;
            }

            RunPatch? patch = null;
            for (int index = first; index < above.Count && above[index].Run.Start < run.End; index++)
            {
                var touching = above[index].RunPatch.Whole;
                patch = touching.Label == label ? patch?.Join(touching) ?? touching : patch;
            }

            patch ??= new RunPatch(label);
            patch.Runs.Add(run);
            patch.LastRow = row;
            current.Add((run, patch));
        }

        foreach (var patch in above.Select(one => one.RunPatch.Whole).Where(patch => patch.LastRow < row))
        {
            // It may have several runs in its last row, and is handed on once.
            patch.LastRow = row;
            complete(patch);
        }

        (above, current) = (current, above);
        current.Clear();
    }
}
