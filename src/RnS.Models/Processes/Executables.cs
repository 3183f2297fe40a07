using System.Diagnostics;

namespace RnS.Models.Processes;

/// <summary>Finds programs and describes how to start them.</summary>
internal static class Executables
{
    private const UnixFileMode Runnable =
        UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    private static readonly string? Setsid = OperatingSystem.IsLinux() ? OnPath("setsid", "/") : null;

    /// <summary>The program's path, found as a shell would find it in <paramref name="directory"/>.</summary>
    /// <exception cref="IOException">There is no such program, or it may not be run.</exception>
    public static string Locate(string program, string directory)
    {
        if (!Directory.Exists(directory))
        {
            throw new IOException("its directory does not exist");
        }

        if (Path.GetFileName(program) != program)
        {
            return LocateByPath(program, directory);
        }

        if (OperatingSystem.IsWindows())
        {
            return program;
        }

        if (OnPath(program, directory) is not { } path)
        {
            throw new IOException($"'{program}' is not on the PATH{NotOnPathHint(program, directory)}");
        }

        return path;
    }

    /// <summary>
    /// A start with all three streams piped and none of RnS's secrets. Where <c>setsid</c> exists, the process leads a
    /// session of its own: a terminal's Ctrl-C then misses it, and its process group holds its descendants.
    /// </summary>
    public static ProcessStartInfo Detached(string path, IEnumerable<string> arguments, string directory)
    {
        var start = new ProcessStartInfo(Setsid ?? path, Setsid is null ? arguments : arguments.Prepend(path))
        {
            WorkingDirectory = directory,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            CreateNoWindow = true,
        };
        foreach (var name in start.Environment.Keys.Where(IsSecret).ToList())
        {
            start.Environment.Remove(name);
        }

        return start;
    }

    /// <summary>Every runnable file of this name on the PATH, in the PATH's order.</summary>
    public static IEnumerable<string> AllOnPath(string program, string directory) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "/usr/bin:/bin")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(directory, folder, program))
            .Where(IsRunnable);

    private static string LocateByPath(string program, string directory)
    {
        var path = Path.GetFullPath(program, directory);
        if (OperatingSystem.IsWindows() || IsRunnable(path))
        {
            return path;
        }

        throw new IOException(
            File.Exists(path) ? $"'{program}' is not executable (see chmod +x)" : $"there is no file '{program}'"
        );
    }

    private static string NotOnPathHint(string program, string directory)
    {
        if (File.Exists(Path.GetFullPath(program, directory)))
        {
            return $"; write './{program}' for the file in the model's directory";
        }

        if (program.Contains(' '))
        {
            return "; no shell is used, so give each argument as an item of the list";
        }

        var other = program switch
        {
            "python" => "python3",
            "python3" => "python",
            _ => null,
        };
        return other is not null && OnPath(other, directory) is not null
            ? $", but '{other}' is: name that in 'command'"
            : "";
    }

    private static bool IsSecret(string variable)
    {
        var name = variable.ToUpperInvariant();
        var isOtelHeaders =
            name.StartsWith("OTEL_", StringComparison.Ordinal) && name.EndsWith("HEADERS", StringComparison.Ordinal);
        return isOtelHeaders || name.StartsWith("RNS_", StringComparison.Ordinal);
    }

    private static string? OnPath(string program, string directory) => AllOnPath(program, directory).FirstOrDefault();

    private static bool IsRunnable(string path) =>
        File.Exists(path) && (OperatingSystem.IsWindows() || (File.GetUnixFileMode(path) & Runnable) != 0);
}
