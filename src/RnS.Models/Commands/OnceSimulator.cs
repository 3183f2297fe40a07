using RnS.Modelling;
using RnS.Streams;

namespace RnS.Models.Commands;

/// <summary>A process for each replication, told of it by its arguments alone.</summary>
internal sealed class OnceSimulator(CommandModel model, SimulatorSetup setup) : CommandSimulator(model, setup)
{
    protected override (int Count, AttemptFailure? Failure) Attempt(
        SimulatedSystem system,
        in StreamFamily streams,
        long first,
        Span<double> values,
        CancellationToken cancellation
    )
    {
        var scanner = new OutputScanner(Model.Pattern);
        var child = Start(Placeholders.Fill(Model.Spec.Arguments, system, streams, first), line =>
        {
            scanner.Add(line);
            return false;
        });
        child.CloseInput();
        MarkProgress();

        // Only a clean exit shows that what was printed is final.
        var failure = WaitUntil(
            child,
            () => child is { ExitCode: 0, HasClosedOutput: true, HasOverflowed: false },
            cancellation
        );
        var answer = failure ?? scanner.Read(Output);
        if (answer.Failure is not null)
        {
            return (0, answer.Failure);
        }

        DiscardChild();
        values[0] = answer.Value;
        return (1, null);
    }
}
