// Arguments go as a list, so paths with spaces need no quoting.
using System.Diagnostics;

(int Status, string Output) Start(string[] command, bool capture = false, Dictionary<string, string>? variables = null)
{
    var start = new ProcessStartInfo(command[0], command[1..]) { RedirectStandardOutput = capture, RedirectStandardError = capture };
    foreach (var (name, value) in variables ?? [])
    {
        start.Environment[name] = value;
    }

    try
    {
        using var process = Process.Start(start)!;
        var errors = capture ? process.StandardError.ReadToEndAsync() : System.Threading.Tasks.Task.FromResult("");
        string output = capture ? process.StandardOutput.ReadToEnd() : "";
        process.WaitForExit();
        return (process.ExitCode, process.ExitCode == 0 ? output : output + errors.Result);
    }
    catch (System.ComponentModel.Win32Exception missing)
    {
        return (127, missing.Message);
    }
}

string Checked(string[] command, (int Status, string Output) result) =>
    result.Status == 0 ? result.Output : throw new Exception($"{result.Output}\nFailed with status {result.Status}: {string.Join(' ', command)}");

void Run(params string[] command)
{
    Console.WriteLine($"> {string.Join(' ', command)}");
    Checked(command, Start(command));
}

// For a command that runs beside another: what it printed appears in one piece when it has ended.
int RunBeside(string[] command, Dictionary<string, string>? variables = null)
{
    var clock = Stopwatch.StartNew();
    var (status, output) = Start(command, capture: true, variables);
    string ending = status == 0 ? "Passed" : $"FAILED with status {status}";
    Console.WriteLine($"\n> {string.Join(' ', command)}\n{output}{ending} after {clock.Elapsed.TotalSeconds:0} s");
    return status;
}

string Output(params string[] command) => Checked(command, Start(command, capture: true));

bool Works(params string[] command) => Start(command, capture: true).Status == 0;
