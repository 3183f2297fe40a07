using RnS.Modelling;
using RnS.Models.Processes;
using RnS.Streams;

namespace RnS.Models.Commands;

/// <summary>A process for each replication, and a scratch folder too if the program is driven by files.</summary>
internal sealed class OnceSimulator(OnceModel model, SimulatorSetup setup) : CommandSimulator(model, setup)
{
    private const string ElapsedSeconds = "elapsed_seconds";

    /// <summary>The folder of the attempt that is going on, or that has just failed.</summary>
    private ScratchFolder? _scratch;

    private readonly OnceModel _model = model;

    protected override string WorkingDirectory => _scratch?.Path ?? base.WorkingDirectory;

    public override void Dispose()
    {
        base.Dispose();
        DeleteScratch();
    }

    protected override (int Count, AttemptFailure? Failure) Attempt(
        SimulatedSystem system,
        in StreamFamily streams,
        long first,
        Span<double> values,
        CancellationToken cancellation
    )
    {
        var family = streams;
        var answer = Simulate(placeholder => _model.Values.ValueOf(placeholder, system, family, first), cancellation);
        if (answer.Failure is not null)
        {
            return (0, answer.Failure);
        }

        DiscardChild();
        DeleteScratch();
        values[0] = answer.Value;
        return (1, null);
    }

    protected override string KeepEvidence()
    {
        var isKept = _scratch is not null;
        _scratch = null;
        return isKept
            ? "\n  The directory is kept, with the files of this replication. Delete it when you are done."
            : "";
    }

    private Answer Simulate(Func<Placeholder, string?> valueOf, CancellationToken cancellation)
    {
        if (_model.Spec.HasScratchFolder)
        {
            WriteInputs(valueOf);
        }

        var resultName = _model.ResultName?.Fill(valueOf);
        var resultPath = resultName is null ? null : _scratch!.PathOf(resultName);
        var scanner = new OutputScanner(_model.Pattern, resultName);
        var isTimed = Output == ElapsedSeconds && _model.Pattern?.GetGroupNames().Contains(ElapsedSeconds) != true;

        // Output that holds no result may be anything, such as a compressed file with no line ends.
        var scansOutput = resultName is null && (!isTimed || _model.Pattern is not null);
        bool Scan(string line)
        {
            scanner.Add(line);
            return false;
        }

        var child = Start([.. _model.Arguments.Select(argument => argument.Fill(valueOf))], scansOutput ? Scan : null);
        child.CloseInput();
        MarkProgress();

        // Only a clean exit shows that what was written is final.
        var failure = WaitUntil(
            child,
            () => child is { ExitCode: 0, HasClosedOutput: true, HasOverflowed: false },
            cancellation
        );
        var elapsed = child.Age;
        if (failure is null && resultPath is not null)
        {
            failure = ResultFile.Scan(resultPath, resultName!, scanner);
        }

        if (failure is not null)
        {
            return failure;
        }

        if (!isTimed)
        {
            return scanner.Read(Output);
        }

        // A program that gave up early would look fast, so a pattern must still match.
        return scanner.RequireMatch() ?? new Answer(elapsed.TotalSeconds);
    }

    /// <exception cref="IOException">A file cannot be written.</exception>
    private void WriteInputs(Func<Placeholder, string?> valueOf)
    {
        DeleteScratch();
        _scratch = new();
        foreach (var template in _model.Templates)
        {
            _scratch.Write(template.Target.Fill(valueOf), template.Fill(valueOf));
        }
    }

    private void DeleteScratch()
    {
        _scratch?.Dispose();
        _scratch = null;
    }
}
