namespace RnS.Models.Processes;

/// <summary>Finds a program as the platform's shell would in a given directory.</summary>
/// <param name="IsWindows">Whether Windows' rules apply: extensions are implied, and the directory comes first.</param>
/// <param name="SearchPath">The value of PATH.</param>
internal sealed record ProgramSearch(bool IsWindows, string SearchPath)
{
    private const UnixFileMode Runnable =
        UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    /// <summary>Those of PATHEXT that start without the Windows shell's file associations, in its order.</summary>
    private static readonly string[] WindowsExtensions = [".com", ".exe", ".bat", ".cmd"];

    public static ProgramSearch Here =>
        new(OperatingSystem.IsWindows(), Environment.GetEnvironmentVariable("PATH") ?? "/usr/bin:/bin");

    /// <summary>The program's full path.</summary>
    /// <exception cref="IOException">There is no such program, or it may not be run.</exception>
    public string Locate(string program, string directory)
    {
        if (!Directory.Exists(directory))
        {
            throw new IOException("its directory does not exist");
        }

        if (OwnFile(program, directory) is { } file)
        {
            var path = Path.GetFullPath(file, directory);
            if (!IsRunnable(path))
            {
                throw new IOException($"'{program}' is not executable (see chmod +x)");
            }

            return path;
        }

        if (!IsBare(program))
        {
            throw new IOException($"there is no file '{program}'");
        }

        // On Windows this name is usually absent or the Store's stub, even where Python is installed.
        if (IsWindows && program == "python3")
        {
            return PythonLocator.Find(this, directory);
        }

        if (AllOnPath(program, directory).FirstOrDefault() is not { } found)
        {
            throw new IOException($"'{program}' is not on the PATH{NotOnPathHint(program, directory)}");
        }

        return found;
    }

    /// <summary>
    /// The name, with any implied extension, of a program that is found without the PATH; otherwise null.
    /// </summary>
    public string? OwnFile(string program, string directory)
    {
        if (IsBare(program) && !IsWindows)
        {
            return null;
        }

        var names = IsBare(program) ? FileNames(program) : FileNames(program).Append(program);
        return names.FirstOrDefault(name => File.Exists(Path.Combine(directory, name)));
    }

    /// <summary>Every program of this name on the PATH, in the PATH's order.</summary>
    public IEnumerable<string> AllOnPath(string program, string directory)
    {
        var folders = IsWindows ? SearchPath.Replace("\"", "").Split(';') : SearchPath.Split(':');
        return folders
            .SelectMany(folder => FileNames(program).Select(name => Path.Combine(directory, folder, name)))
            .Where(IsRunnable);
    }

    private static bool IsBare(string program) => Path.GetFileName(program) == program;

    private IEnumerable<string> FileNames(string program)
    {
        if (!IsWindows || WindowsExtensions.Contains(Path.GetExtension(program), StringComparer.OrdinalIgnoreCase))
        {
            return [program];
        }

        return WindowsExtensions.Select(extension => program + extension);
    }

    private bool IsRunnable(string path) =>
        File.Exists(path) && (IsWindows || OperatingSystem.IsWindows() || (File.GetUnixFileMode(path) & Runnable) != 0);

    private string NotOnPathHint(string program, string directory)
    {
        if (File.Exists(Path.Combine(directory, program)))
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
        return other is not null && AllOnPath(other, directory).Any() ? $", but '{other}' is: name that instead" : "";
    }
}
