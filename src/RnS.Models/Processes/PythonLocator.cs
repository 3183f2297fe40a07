namespace RnS.Models.Processes;

/// <summary>Finds the Python that a user would get at the prompt.</summary>
internal static class PythonLocator
{
    private const string VersionCheck = "import sys; sys.exit(sys.version_info[0] < 3)";

    private static readonly TimeSpan CheckTimeout = TimeSpan.FromMinutes(1);

    /// <summary>The path of the first candidate that proves to be Python 3.</summary>
    /// <exception cref="IOException">There is none.</exception>
    public static string Find(ProgramSearch search, string directory)
    {
        var environment = Environment.GetEnvironmentVariable("VIRTUAL_ENV");
        var candidates = Candidates(search.IsWindows, environment, name => search.AllOnPath(name, directory));
        return FirstWorking(candidates, directory);
    }

    /// <summary>
    /// The active virtual environment's Python, and then those on the PATH. On Windows <c>python</c> comes first, as
    /// environments there have no <c>python3</c>, and the name would lead out of them.
    /// </summary>
    public static IEnumerable<string> Candidates(
        bool isWindows,
        string? virtualEnvironment,
        Func<string, IEnumerable<string>> onPath
    )
    {
        string[] names = isWindows ? ["python.exe", "python3.exe", "py.exe", "python.bat"] : ["python3", "python"];
        var found = names.SelectMany(onPath);
        if (string.IsNullOrEmpty(virtualEnvironment))
        {
            return found;
        }

        return found.Prepend(Path.Combine(virtualEnvironment, isWindows ? "Scripts" : "bin", names[0]));
    }

    /// <summary>
    /// Each candidate is tried, because its name proves nothing: Windows and macOS ship stubs that only offer to
    /// install Python, a version manager's script may have no version behind it, and <c>python</c> may be Python 2.
    /// </summary>
    /// <exception cref="IOException">None of them works.</exception>
    public static string FirstWorking(IEnumerable<string> candidates, string directory)
    {
        List<string> broken = [];
        foreach (var candidate in candidates.Distinct())
        {
            if (IsPython3(candidate, directory))
            {
                return candidate;
            }

            broken.Add(candidate);
        }

        var tried = broken.Count > 0 ? $" (tried {string.Join(", ", broken)})" : "";
        throw new IOException(
            $"no working Python 3 is on the PATH{tried}. Install one, or give its path as the model's 'interpreter'"
        );
    }

    private static bool IsPython3(string path, string directory)
    {
        try
        {
            using var killer = new ProcessTreeKiller();
            using var child = new ChildProcess([path, "-c", VersionCheck], directory, killer, _ => true);
            child.CloseInputAndWait(CheckTimeout);
            return child.ExitCode == 0;
        }
        catch (IOException)
        {
            return false;
        }
    }
}
