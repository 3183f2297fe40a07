using System.Diagnostics;
using System.Globalization;

namespace RnS.Testing;

/// <summary>What tests of external models need to know of the machine's programs and processes.</summary>
internal static class Programs
{
    private static readonly Lazy<string> Interpreter = new(() =>
    {
        using var process = Process.Start(
            new ProcessStartInfo("python3", ["-c", "import sys; print(sys.executable)"])
            {
                RedirectStandardOutput = true,
            }
        )!;
        return process.StandardOutput.ReadToEnd().Trim();
    });

    /// <summary>
    /// The interpreter itself: the <c>python3</c> on the PATH may be a version manager's slow script.
    /// </summary>
    public static string Python => Interpreter.Value;

    /// <summary>Waits for a file in which a model has listed process ids, on one finished line.</summary>
    public static async Task<int[]> ReadIdsAsync(string path)
    {
        await TestProcess.UntilAsync($"{path} is written", () =>
            File.Exists(path) && File.ReadAllText(path).EndsWith('\n')
        );
        return
        [
            .. (await File.ReadAllTextAsync(path))
                .Trim()
                .Split(' ')
                .Select(id => int.Parse(id, CultureInfo.InvariantCulture)),
        ];
    }

    /// <summary>False for a process that is gone, or is dead and not yet reaped.</summary>
    public static bool IsRunning(int id)
    {
        try
        {
            return !File.ReadAllText($"/proc/{id}/stat").Contains(") Z ", StringComparison.Ordinal);
        }
        catch (IOException)
        {
            return false;
        }
    }
}
