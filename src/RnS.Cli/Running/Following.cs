using System.Diagnostics;
using RnS.Cli.Shell;
using RnS.Results;
using RnS.Storage;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace RnS.Cli.Running;

/// <summary>Shows a run's progress on standard error: a live display on a terminal, and plain lines anywhere else.</summary>
internal static class Following
{
    private const int LeadersShown = 5,
        BarWidth = 30;

    /// <summary>Returns the run's last status. An interrupt asks the run to stop, and waits for it to do so.</summary>
    public static async Task<RunStatus> UntilEndAsync(IRunService runs, string run, CancellationToken interrupt)
    {
        RunStatus? last = null;
        async Task WatchAsync(Action<RunStatus> show)
        {
            var cancelled = false;
            await foreach (var status in runs.WatchAsync(run, CancellationToken.None))
            {
                show(last = status);
                if (interrupt.IsCancellationRequested && !cancelled && status.State == RunState.Running)
                {
                    cancelled = true;
                    await runs.CancelAsync(run);
                }
            }
        }

        var console = Console.IsErrorRedirected
            ? null
            : AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Console.Error) });
        await (
            console is { Profile.Capabilities.Ansi: true, Profile.Width: > 0 }
                ? console
                    .Live(Text.Empty)
                    .AutoClear(true)
                    .StartAsync(display => WatchAsync(status => display.UpdateTarget(Picture(status))))
                : WatchAsync(PlainLines())
        );
        return last!;
    }

    /// <summary>A line every second at first, and every minute in a long run.</summary>
    private static Action<RunStatus> PlainLines()
    {
        var (clock, due) = (Stopwatch.StartNew(), 0.0);
        return status =>
        {
            if (status.State == RunState.Running && clock.Elapsed.TotalSeconds >= due)
            {
                Terminal.Note(
                    due == 0
                        ? Heading(status)
                        : $"{Words.Duration(status.Seconds)}: {Counts(status)}{(status.Leaders is [var leader, ..] ? $"; {leader.Name} leads" : "")}"
                );
                due = clock.Elapsed.TotalSeconds + Math.Clamp(clock.Elapsed.TotalSeconds / 5, 1, 60);
            }
        };
    }

    private static Rows Picture(RunStatus status)
    {
        var filled = (int)Math.Round(BarWidth * (status.Progress ?? 0));
        var left = status.SecondsLeft is { } seconds ? $", about {Words.Duration(seconds)} left" : "";
        return new(
            new IRenderable[]
            {
                new Text(Terminal.Printable(Heading(status)), new Style(decoration: Decoration.Bold)),
                new Markup(
                    $"[green]{new string('━', filled)}[/][grey]{new string('─', BarWidth - filled)}[/] {Words.Duration(status.Seconds)}{left}"
                ),
                new Text(Counts(status)),
                new Text(
                    Terminal.Printable(
                        EstimateTable.Draw(status.Leaders.Take(LeadersShown), status.Measure, status.Delta, picked: 0)
                    )
                ),
            }
        );
    }

    public static string Heading(RunStatus status) =>
        $"{status.Name}: {status.Procedure} on {Words.Count(status.Systems, "system")}";

    public static string Counts(RunStatus status) =>
        $"round {status.Rounds:N0}, {Words.Count(status.Replications, "replication")}, {status.Open:N0} open"
        + (status.CertifiedGap is { } gap ? $", gap {gap:G3} (to reach {status.Delta})" : "");
}
