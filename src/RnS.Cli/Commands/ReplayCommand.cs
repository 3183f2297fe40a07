using System.CommandLine;
using RnS.Cli.Shell;
using RnS.Engine;
using RnS.Experiments.Files;
using RnS.Results;
using RnS.Settings;
using RnS.Storage;

namespace RnS.Cli.Commands;

/// <summary>It takes no lock and writes nothing, so it works beside a run that is still going.</summary>
internal sealed class ReplayCommand : CliCommand
{
    private readonly Argument<string> _directory = new("DIR") { Description = "The run directory." };
    private readonly Option<string> _system = new("--system")
    {
        Description = "The system's name.",
        HelpName = "NAME",
        Required = true,
    };
    private readonly Option<long> _replication = new("--replication")
    {
        Description = "The replication's index, from 0.",
        HelpName = "N",
        Required = true,
    };
    private readonly Option<string?> _modelDirectory = OverrideOptions.ModelDirectory();

    public ReplayCommand()
        : base("replay", "Run one replication of a run again, alone, and print its raw value and seeds.")
    {
        Arguments.Add(_directory);
        Options.Add(_system);
        Options.Add(_replication);
        Options.Add(_modelDirectory);
    }

    protected override async Task<int> RunAsync(ParseResult parsed, bool json, CancellationToken interrupt)
    {
        var name = parsed.GetValue(_system)!;
        var replication = parsed.GetValue(_replication);
        if (replication < 0)
        {
            throw new InvalidInputException($"--replication must be 0 or more, not {replication}.");
        }

        var study = await OpenAsync(parsed.GetValue(_directory)!, parsed.GetValue(_modelDirectory), interrupt);
        var index = Enumerable.Range(0, study.Systems.Count).FirstOrDefault(i => study.Systems[i].Name == name, -1);
        if (index < 0)
        {
            var suggestion = Spelling.Suggest(name, study.Systems.Select(known => known.Name));
            throw new InvalidInputException($"This run has no system '{name}'. {suggestion}");
        }

        // The seeds come first: they are wanted most when the replication fails.
        var system = study.Systems[index];
        var streams = study.Streams(index);
        var seed = streams.Seed53(replication);
        var seed31 = streams.Seed31(replication);
        var parameters = Terminal.Parameters(system.Parameters);
        Action<string> show = json ? Terminal.Note : Terminal.Write;
        show(
            $"system       {DisplayNames.OneLine(name)}\nparameters   {parameters}\nreplication  {replication}\n"
                + $"seed         {seed}\nseed31       {seed31}"
        );

        var value = Simulate(study, index, replication, interrupt);
        if (json)
        {
            Terminal.WriteJson(
                new
                {
                    Format = 1,
                    System = name,
                    Params = system.Parameters,
                    replication,
                    seed,
                    seed31,
                    study.Options.Output,
                    value,
                }
            );
        }
        else
        {
            Terminal.Write($"value        {SimulatedSystem.Format(value)}");
        }

        return ExitCode.Done;
    }

    private static async Task<Study> OpenAsync(string directory, string? modelDirectory, CancellationToken interrupt)
    {
        var path = RunDirectory.ExperimentPath(directory);
        var fingerprintPath = Path.Combine(directory, RunDocuments.Model);
        var moved = new Overrides { ModelDirectory = modelDirectory ?? RunDirectory.FindMovedModel(directory) };
        var study = ExperimentReader
            .Parse(await File.ReadAllTextAsync(path, interrupt), path, ModelPolicy.Local, moved)
            .Study;
        if (File.Exists(fingerprintPath))
        {
            var fingerprint = RunFingerprint.Read(await File.ReadAllBytesAsync(fingerprintPath, interrupt));
            foreach (var (file, _) in fingerprint.Files.Except(study.Model.Fingerprint()))
            {
                Terminal.Note($"Warning: '{file}' has changed since the run began, so the value may not be the run's.");
            }
        }

        return study;
    }

    private static double Simulate(Study study, int system, long replication, CancellationToken interrupt)
    {
        var value = 0.0;
        using var simulator = study.Model.CreateSimulator(new(study.Options.Output));
        try
        {
            simulator.Run(
                study.Systems[system],
                study.Streams(system),
                replication,
                new Span<double>(ref value),
                interrupt
            );
        }
        catch (ModelFailedException error) when (error.InnerException is { } thrown)
        {
            // The user's own stack trace is what they came for.
            Terminal.Note(thrown.ToString());
            throw;
        }

        if (new Sampler(study).Reject(system, replication, value) is { } rejection)
        {
            throw rejection;
        }

        return value;
    }
}
