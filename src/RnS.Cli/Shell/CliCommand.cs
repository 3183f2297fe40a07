using System.CommandLine;
using System.Runtime.InteropServices;
using RnS.Storage;

namespace RnS.Cli.Shell;

/// <summary>
/// A command of the tool. It turns exceptions into messages and exit codes, and signals into cancellation.
/// </summary>
internal abstract class CliCommand : Command
{
    protected CliCommand(string name, string description)
        : base(name, description) => SetAction((parsed, _) => InvokeAsync(parsed));

    public static Option<bool> JsonOption { get; } =
        new("--json")
        {
            Description = "Print one JSON document, and nothing else, on standard output.",
            Recursive = true,
        };

    /// <summary>
    /// Every top-level command: the classes in <c>RnS.Cli.Commands</c> that are not nested in another.
    /// </summary>
    public static IEnumerable<CliCommand> All() =>
        typeof(CliCommand)
            .Assembly.GetTypes()
            .Where(type => type is { IsAbstract: false, IsNested: false } && type.IsSubclassOf(typeof(CliCommand)))
            .Select(type => (CliCommand)Activator.CreateInstance(type)!)
            .OrderBy(command => command.Name, StringComparer.Ordinal);

    /// <summary>
    /// Returns the exit code. <paramref name="interrupt"/> is signalled by the first Ctrl-C or SIGTERM; a second ends
    /// the process.
    /// </summary>
    protected abstract Task<int> RunAsync(ParseResult parsed, bool json, CancellationToken interrupt);

    private static int ReportFailure(Exception error, bool json, bool wasInterrupted)
    {
        switch (error)
        {
            case InvalidInputException invalid:
                return Terminal.Fail(json, ExitCode.BadInput, invalid.Problems);
            case RunNotFoundException or RunConflictException:
                return Terminal.Fail(json, ExitCode.BadInput, [error.Message]);
            case ModelFailedException:
                return Terminal.Fail(json, ExitCode.ModelFailed, [error.Message]);
            case OperationCanceledException when wasInterrupted:
                return Terminal.Fail(json, ExitCode.Stopped, ["Interrupted."]);
            default:
                var showsStackTrace = Environment.GetEnvironmentVariable("RNS_DEBUG") is not null;
                return Terminal.Fail(json, ExitCode.Other, [showsStackTrace ? error.ToString() : error.Message]);
        }
    }

    private async Task<int> InvokeAsync(ParseResult parsed)
    {
        var json = parsed.GetValue(JsonOption);
        using var interrupt = new CancellationTokenSource();
        void OnSignal(PosixSignalContext context)
        {
            context.Cancel = !interrupt.IsCancellationRequested;
            _ = interrupt.CancelAsync();
        }

        using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
        using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
        try
        {
            return await RunAsync(parsed, json, interrupt.Token);
        }
        catch (Exception error)
        {
            return ReportFailure(error, json, interrupt.IsCancellationRequested);
        }
    }
}
