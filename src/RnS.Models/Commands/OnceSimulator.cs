using RnS.Modelling;
using RnS.Streams;

namespace RnS.Models.Commands;

/// <summary>A process for each replication, told of it by its arguments alone.</summary>
internal sealed class OnceSimulator(CommandModel model, SimulatorSetup setup) : CommandSimulator(model, setup)
{
    protected override (int Count, Fault? Fault) Attempt(
        SimulatedSystem system,
        in StreamFamily streams,
        long first,
        Span<double> values,
        CancellationToken cancellation
    )
    {
        var printout = new Printout(Model.Pattern);
        var child = Start(Placeholders.Fill(Model.Spec.Arguments, system, streams, first), line =>
        {
            printout.Add(line);
            return false;
        });
        child.CloseInput();
        MarkProgress();

        // Only a clean exit shows that what was printed is final.
        var fault = Await(
            child,
            () => child is { ExitCode: 0, HasClosedOutput: true, HasOverflowed: false },
            cancellation
        );
        var answer = fault ?? printout.Read(Output);
        if (answer.Fault is not null)
        {
            return (0, answer.Fault);
        }

        Discard();
        values[0] = answer.Value;
        return (1, null);
    }
}
