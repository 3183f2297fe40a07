using System.CommandLine;
using RnS.Cli.Shell;

namespace RnS.Cli.Commands;

internal sealed class InitCommand : CliCommand
{
    private const string Python = "python",
        CSharp = "csharp";

    private readonly Argument<string> _directory = new("DIR")
    {
        Description = "Where to write it.",
        DefaultValueFactory = _ => ".",
    };
    private readonly Option<string> _language = new("--language")
    {
        Description = "The simulator's language.",
        DefaultValueFactory = _ => Python,
    };

    public InitCommand()
        : base("init", "Write a starter experiment and simulator. No file is overwritten.")
    {
        Arguments.Add(_directory);
        Options.Add(_language.AcceptOnlyFromAmong(Python, CSharp));
    }

    protected override async Task<int> RunAsync(ParseResult parsed, bool json, CancellationToken interrupt)
    {
        var (directory, language) = (parsed.GetValue(_directory)!, parsed.GetValue(_language)!);
        var files = Starter(language).ToDictionary(file => Path.Combine(directory, file.Name), file => file.Open);
        if (files.Keys.Where(Path.Exists).ToList() is [_, ..] taken)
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
            var enter = directory is "." or ""
                ? ""
                : $"\n  cd {(directory.Any(char.IsWhiteSpace) ? $"\"{directory}\"" : directory)}";
            Terminal.Write(
                $"Wrote {string.Join(", ", files.Keys)}.\nTo try it:{enter}{(language == CSharp ? "\n  dotnet build" : "")}\n  rns run experiment.yaml"
            );
        }

        return ExitCode.Done;
    }

    /// <summary>The C# starter gets a copy of the contract and its documentation, so that it builds with no package feed.</summary>
    private static IEnumerable<(string Name, Func<Stream> Open)> Starter(string language)
    {
        var tool = typeof(InitCommand).Assembly;
        foreach (
            var resource in tool.GetManifestResourceNames()
                .Where(name => name.StartsWith(language + "/", StringComparison.Ordinal))
                .Order(StringComparer.Ordinal)
        )
        {
            yield return (Path.GetFileName(resource), () => tool.GetManifestResourceStream(resource)!);
        }

        var contract = typeof(IModel).Assembly.Location;
        foreach (
            var file in language == CSharp
                ? new[] { contract, Path.ChangeExtension(contract, ".xml") }.Where(File.Exists)
                : []
        )
        {
            yield return (Path.Combine("lib", Path.GetFileName(file)), () => File.OpenRead(file));
        }
    }
}
