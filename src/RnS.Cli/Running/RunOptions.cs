using System.CommandLine;
using RnS.Cli.Shell;
using RnS.Experiments.Files;
using RnS.Hosting.Embedded;
using RnS.Hosting.Telemetry;
using RnS.Results;
using RnS.Storage;

namespace RnS.Cli.Running;

/// <summary>The flags that <c>run</c> and <c>resume</c> share, and the embedded run that they lead to.</summary>
internal sealed class RunOptions
{
    private readonly Option<string?> _procedure = new("--procedure")
    {
        Description = "A name from 'rns procedures', or '{name: awd, first_stage: 20}'.",
    };
    private readonly Option<string?> _timeLimit = new("--time-limit")
    {
        Description = "Stop cleanly after this long, such as 30m or 12h.",
    };
    private readonly Option<int> _workers = OverrideOptions.Workers();
    private readonly Option<bool> _dashboard = new("--dashboard")
    {
        Description = "Serve a live page of the run on this machine, and print its URL.",
    };
    private readonly OverrideOptions _overrides;

    public RunOptions(Command command)
    {
        command.Options.Add(_procedure);
        _overrides = new(command);
        command.Options.Add(_timeLimit);
        command.Options.Add(_workers);
        command.Options.Add(_dashboard);
        Remote = new(command, _workers, _dashboard);
    }

    public RemoteOptions Remote { get; }

    /// <summary>
    /// Leaves out of the help the flags whose values a run cannot change. A script may still repeat the run's own.
    /// </summary>
    public void HideFixedSettings()
    {
        _procedure.Hidden = true;
        _overrides.HideFixedSettings();
    }

    public Overrides Overrides(ParseResult parsed) =>
        _overrides.Read(parsed) with
        {
            Procedure = parsed.GetValue(_procedure),
            TimeLimit = ParseTimeLimit(parsed.GetValue(_timeLimit)),
        };

    /// <summary>
    /// Starts a silo in this process, follows the run that <paramref name="start"/> begins, and prints its outcome.
    /// </summary>
    public async Task<int> RunHereAsync(
        ParseResult parsed,
        RunDirectory directory,
        Func<IRunService, Task<RunStatus>> start,
        CancellationToken interrupt
    )
    {
        await using var silo = await EmbeddedSilo.StartAsync(
            directory,
            parsed.GetValue(_workers),
            TelemetrySetup.ForEmbeddedRun
        );
        await start(silo.Runs);
        await using var page = parsed.GetValue(_dashboard)
            ? await LivePage.StartAsync(silo.Services, directory.Id)
            : null;
        var status = await ProgressDisplay.FollowAsync(silo.Runs, directory.Id, interrupt);
        var exitCode = RunSummary.Print(status, directory.Path, parsed.GetValue(CliCommand.JsonOption));
        if (page is not null)
        {
            await page.ShowEndAsync(interrupt);
        }

        return exitCode;
    }

    private static TimeSpan? ParseTimeLimit(string? text)
    {
        if (text is null)
        {
            return null;
        }

        if (!Durations.TryParse(text, out var limit))
        {
            throw new InvalidInputException($"--time-limit must be a duration such as 90s, 30m or 12h, not '{text}'.");
        }

        return limit;
    }
}
