using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;

namespace SidecarRs.Geo.Files;

/// <summary>
/// Hidden working folders. Each is named after its machine and process, so that what a killed process left can be told
/// from work in progress.
/// </summary>
public static class OwnedFolder
{
    // A folder's name goes on with its process's id, a dash and a random part.
    private static readonly string Prefix = $".sidecar-rs-{MachineHash()}-";

    public static string NewPath(string parent)
    {
        string random = RandomNumberGenerator.GetHexString(12, lowercase: true);
        return Path.Join(parent, $"{Prefix}{Environment.ProcessId}-{random}");
    }

    /// <summary>Makes the folder. On Unix only this user may enter it.</summary>
    public static void Create(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            // A leading dot hides nothing there.
            Directory.CreateDirectory(path).Attributes |= FileAttributes.Hidden;
        }
        else
        {
            Directory.CreateDirectory(path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        }
    }

    /// <summary>Removes the folders of this machine's processes that no longer run.</summary>
    public static void RemoveOrphans(string parent)
    {
        var withoutLinks = new EnumerationOptions { AttributesToSkip = FileAttributes.ReparsePoint };
        foreach (string folder in Directory.GetDirectories(parent, Prefix + "*", withoutLinks))
        {
            string processId = Path.GetFileName(folder)[Prefix.Length..].Split('-')[0];
            if (int.TryParse(processId, out int owner) && !IsRunning(owner))
            {
                Remove(folder);
            }
        }
    }

    /// <summary>As far as it can: a failure to tidy up must not hide how the work went.</summary>
    public static void Remove(string folder)
    {
        try
        {
            Directory.Delete(folder, recursive: true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // It is gone already, or belongs to another user.
        }
    }

    private static string MachineHash()
    {
        byte[] hash = SHA256.HashData(Encoding.UTF8.GetBytes(Environment.MachineName));
        return Convert.ToHexStringLower(hash, 0, 4);
    }

    private static bool IsRunning(int id)
    {
        try
        {
            using var process = Process.GetProcessById(id);
            return true;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }
}
