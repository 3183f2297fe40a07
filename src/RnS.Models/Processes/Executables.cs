using System.Diagnostics;

namespace RnS.Models.Processes;

/// <summary>Describes how to start a program.</summary>
internal static class Executables
{
    private static readonly string? Setsid = OperatingSystem.IsLinux()
        ? ProgramSearch.Here.AllOnPath("setsid", "/").FirstOrDefault()
        : null;

    /// <summary>
    /// Whether a terminal's Ctrl-C misses a <see cref="Detached"/> process. On Windows it has a hidden console of its
    /// own.
    /// </summary>
    public static bool DetachesFromTerminal => Setsid is not null || OperatingSystem.IsWindows();

    /// <summary>
    /// A start with all three streams piped and none of RnS's secrets. Where <c>setsid</c> exists, the process leads a
    /// session of its own: a terminal's Ctrl-C then misses it, and its process group holds its descendants.
    /// </summary>
    /// <exception cref="IOException">The arguments cannot be passed safely.</exception>
    public static ProcessStartInfo Detached(string path, IEnumerable<string> arguments, string directory)
    {
        var start = Command(path, arguments);
        start.WorkingDirectory = directory;
        start.RedirectStandardInput = true;
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        start.CreateNoWindow = true;
        foreach (var name in start.Environment.Keys.Where(IsSecret).ToList())
        {
            start.Environment.Remove(name);
        }

        return start;
    }

    private static ProcessStartInfo Command(string path, IEnumerable<string> arguments)
    {
        if (OperatingSystem.IsWindows() && BatchFile.Is(path))
        {
            return new(BatchFile.Interpreter, BatchFile.CommandLine(path, arguments));
        }

        return Setsid is null ? new(path, arguments) : new(Setsid, arguments.Prepend(path));
    }

    private static bool IsSecret(string variable)
    {
        var name = variable.ToUpperInvariant();
        var isOtelHeaders =
            name.StartsWith("OTEL_", StringComparison.Ordinal) && name.EndsWith("HEADERS", StringComparison.Ordinal);
        return isOtelHeaders || name.StartsWith("RNS_", StringComparison.Ordinal);
    }
}
