using System.Runtime;

namespace SidecarRs.Server.CommandLine;

/// <summary>
/// Lets .NET compile, on another core, the methods that an earlier command of this kind needed. Much of a small job's time
/// goes into compiling. A profile only names methods of the program, and a run without it gives the same result.
/// </summary>
internal sealed class StartupProfile
{
    private const string OwnName = "profile";

    // Writing one takes about a third of what it saves. After this long it is written anew, which also follows an upgrade.
    private static readonly TimeSpan Lifetime = TimeSpan.FromDays(1);

    private readonly string shared;

    // .NET rewrites a profile in place, and a half-written one can crash another run. So each has a copy in a folder of its own.
    private readonly string ownFolder;
    private readonly bool wasKnown;

    private StartupProfile(string folder, string kind)
    {
        shared = Path.Join(folder, kind);
        ownFolder = Path.Join(folder, $"run-{Environment.ProcessId}-{Random.Shared.NextInt64():x}");
        Directory.CreateDirectory(ownFolder);
        wasKnown = !IsStale(shared);
        if (wasKnown)
        {
            IfPossible(() => File.Copy(shared, Path.Join(ownFolder, OwnName)));
        }

        ProfileOptimization.SetProfileRoot(ownFolder);
        ProfileOptimization.StartProfile(OwnName);

        // It has been read. Without the folder nothing is written at the end, and nothing is left if the run is killed.
        RemoveOwnFolder();
    }

    /// <summary>Starts a profile. It gives null if there is no folder for one, or no second core.</summary>
    public static StartupProfile? Begin(string[] args)
    {
        string data = Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData);
        StartupProfile? profile = null;
        if (data.Length > 0 && Environment.ProcessorCount > 1)
        {
            IfPossible(() => profile = new StartupProfile(Path.Join(data, "sidecar-rs", "startup"), KindOf(args)));
        }

        return profile;
    }

    /// <summary>Keeps the profile of a run that succeeded. A run that failed knows few methods, and may have met a full disk.</summary>
    public void Keep()
    {
        if (wasKnown)
        {
            return;
        }

        IfPossible(() =>
        {
            Directory.CreateDirectory(ownFolder);
            ProfileOptimization.StartProfile(null);
            Array.ForEach(Array.FindAll(Directory.GetFiles(Path.GetDirectoryName(shared)!), IsStale), File.Delete);
            File.Move(Path.Join(ownFolder, OwnName), shared);
        });
        RemoveOwnFolder();
    }

    /// <summary>A hash (FNV-1a) of the tool, its flags and its choices. Paths and numbers do not change which methods run.</summary>
    private static string KindOf(string[] args)
    {
        uint hash = 2166136261;
        foreach (string word in Array.FindAll(args, IsPlainWord))
        {
            foreach (char letter in word)
            {
                hash = (hash ^ letter) * 16777619;
            }
        }

        return $"{hash:x8}.profile";
    }

    private static bool IsPlainWord(string word) =>
        Array.TrueForAll(word.ToCharArray(), letter => letter is '-' or (>= 'a' and <= 'z'));

    /// <summary>A missing file is centuries old.</summary>
    private static bool IsStale(string path)
    {
        var written = File.GetLastWriteTimeUtc(path);
        var built = File.GetLastWriteTimeUtc(typeof(StartupProfile).Assembly.Location);
        return DateTime.UtcNow - written > Lifetime || written < built;
    }

    private static void IfPossible(Action touchFiles)
    {
        try
        {
            touchFiles();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // A run is then a little slower.
        }
    }

    private void RemoveOwnFolder() => IfPossible(() => Directory.Delete(ownFolder, recursive: true));
}
