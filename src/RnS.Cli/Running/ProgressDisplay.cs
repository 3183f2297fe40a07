using System.Diagnostics;
using RnS.Cli.Shell;
using RnS.Results;
using RnS.Storage;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace RnS.Cli.Running;

/// <summary>
/// Shows a run's progress on standard error: a live display on a terminal, and plain lines anywhere else.
/// </summary>
internal static class ProgressDisplay
{
    private const int BarWidth = 30;

    // Plain lines come every second at first, and then after each further fifth of the time so far.
    private const double ElapsedPerInterval = 5;
    private const double ShortestIntervalSeconds = 1;
    private const double LongestIntervalSeconds = 60;

    /// <summary>Returns the run's last status. An interrupt asks the run to stop, and waits for it to do so.</summary>
    public static async Task<RunStatus> FollowAsync(IRunService runs, string run, CancellationToken interrupt)
    {
        if (!Console.IsErrorRedirected)
        {
            var console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Console.Error) });
            if (console.Profile is { Capabilities.Ansi: true, Width: > 0 })
            {
                var live = console.Live(Text.Empty).AutoClear(true);
                return await live.StartAsync(display =>
                    WatchAsync(runs, run, status => display.UpdateTarget(Render(status)), interrupt)
                );
            }
        }

        return await WatchAsync(runs, run, PlainLines(), interrupt);
    }

    private static async Task<RunStatus> WatchAsync(
        IRunService runs,
        string run,
        Action<RunStatus> show,
        CancellationToken interrupt
    )
    {
        RunStatus? last = null;
        var cancelled = false;
        await foreach (var status in runs.WatchAsync(run, CancellationToken.None))
        {
            last = status;
            show(status);
            if (interrupt.IsCancellationRequested && !cancelled && status.State == RunState.Running)
            {
                cancelled = true;
                await runs.CancelAsync(run);
            }
        }

        return last!;
    }

    private static Action<RunStatus> PlainLines()
    {
        var clock = Stopwatch.StartNew();
        var due = 0.0;
        return status =>
        {
            var elapsed = clock.Elapsed.TotalSeconds;
            if (status.State != RunState.Running || elapsed < due)
            {
                return;
            }

            Terminal.Note(due == 0 ? StatusView.Heading(status) : ProgressLine(status));
            due = elapsed + Math.Clamp(elapsed / ElapsedPerInterval, ShortestIntervalSeconds, LongestIntervalSeconds);
        };
    }

    private static string ProgressLine(RunStatus status)
    {
        var names = new DisplayNames(status.Leaders.Select(system => system.Name));
        var leader = status.Leaders.Count > 0 ? $"; {names[status.Leaders[0].Name]} leads" : "";
        return $"{Words.Duration(status.Seconds)}: {StatusView.Counts(status)}{leader}";
    }

    private static Rows Render(RunStatus status)
    {
        var filled = (int)Math.Round(BarWidth * (status.Progress ?? 0));
        var bar = $"[green]{new string('━', filled)}[/][grey]{new string('─', BarWidth - filled)}[/]";
        IRenderable[] rows =
        [
            new Text(Terminal.Printable(StatusView.Heading(status)), new Style(decoration: Decoration.Bold)),
            new Markup($"{bar} {StatusView.Times(status)}"),
            new Text(StatusView.Counts(status)),
            new Text(Terminal.Printable(StatusView.Leaders(status))),
        ];
        return new(rows);
    }
}
