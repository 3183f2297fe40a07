using System.CommandLine;
using System.Text;
using System.Text.Json;
using RnS.Cli.Shell;
using RnS.Results;

namespace RnS.Cli.Commands;

internal sealed class InitCommand : CliCommand
{
    private const string Python = "python";
    private const string CSharp = "csharp";
    private const string ExperimentFile = "experiment.yaml";

    private static readonly string[] Languages = [Python, "r", CSharp];

    private readonly Argument<string> _directory = new("DIR")
    {
        Description = "Where to write it.",
        DefaultValueFactory = _ => ".",
    };
    private readonly Option<string> _language = new("--language")
    {
        Description = "The simulator's language.",
        HelpName = string.Join('|', Languages),
        DefaultValueFactory = _ => Python,
    };

    public InitCommand()
        : base("init", "Write a starter experiment and simulator. No file is overwritten.")
    {
        Arguments.Add(_directory);
        Options.Add(_language);
    }

    protected override async Task<int> RunAsync(ParseResult parsed, bool json, CancellationToken interrupt)
    {
        var directory = parsed.GetValue(_directory)!;
        var language = parsed.GetValue(_language)!.ToLowerInvariant();
        if (!Languages.Contains(language))
        {
            throw new InvalidInputException(
                $"--language must be one of {string.Join(", ", Languages)}, not '{language}'."
            );
        }

        var files = Starter(language).ToDictionary(file => Path.Combine(directory, file.Name), file => file.Open);
        var taken = files.Keys.Where(Path.Exists).ToList();
        if (taken.Count > 0)
        {
            throw new InvalidInputException([
                .. taken.Select(path => $"{path} already exists."),
                "Nothing was written. Name another directory: rns init DIR",
            ]);
        }

        try
        {
            foreach (var (path, open) in files)
            {
                Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
                await using var source = open();
                await using var target = new FileStream(path, FileMode.CreateNew);
                if (Path.GetFileName(path) == ExperimentFile)
                {
                    target.Write(Encoding.UTF8.GetBytes(NameLine(path)));
                }

                await source.CopyToAsync(target, CancellationToken.None);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"Cannot write the starter to '{directory}': {error.Message}");
        }

        if (json)
        {
            Terminal.WriteJson(new { Format = 1, Files = files.Keys });
        }
        else
        {
            var enter = directory is "." or "" ? "" : $"\n  cd {Terminal.QuotePath(directory)}";
            var build = language == CSharp ? "\n  dotnet build" : "";
            Terminal.Write(
                $"Wrote {string.Join(", ", files.Keys)}.\nTo try it:{enter}{build}\n  rns run {ExperimentFile}"
            );
        }

        return ExitCode.Done;
    }

    /// <summary>
    /// Names an experiment after its folder, unless that is a root. A JSON string is also one in YAML.
    /// </summary>
    private static string NameLine(string path)
    {
        var folder = Path.GetFileName(Path.GetDirectoryName(Path.GetFullPath(path))) ?? "";

        // JSON would escape a character such as an emoji as two halves, which YAML does not join.
        var name = string.Concat(folder.Where(c => !char.IsSurrogate(c)));
        return name.Length == 0 ? "" : $"name: {JsonSerializer.Serialize(name, Json.Compact)}\n";
    }

    /// <summary>
    /// The files to write. The C# starter gets a copy of the assembly that defines <see cref="IModel"/>, so that it
    /// builds with no package feed.
    /// </summary>
    private static IEnumerable<(string Name, Func<Stream> Open)> Starter(string language)
    {
        var tool = typeof(InitCommand).Assembly;
        var resources = tool.GetManifestResourceNames()
            .Where(name => name.StartsWith(language + "/", StringComparison.Ordinal));
        foreach (var resource in resources.Order(StringComparer.Ordinal))
        {
            yield return (Path.GetFileName(resource), () => tool.GetManifestResourceStream(resource)!);
        }

        if (language != CSharp)
        {
            yield break;
        }

        var library = typeof(IModel).Assembly.Location;
        string[] libraryFiles = [library, Path.ChangeExtension(library, ".xml")];
        foreach (var file in libraryFiles.Where(File.Exists))
        {
            yield return (Path.Combine("lib", Path.GetFileName(file)), () => File.OpenRead(file));
        }
    }
}
