using System.Text;
using RnS.Modelling;
using RnS.Models.Processes;
using RnS.Streams;
using static System.FormattableString;

namespace RnS.Models.Commands;

/// <summary>
/// What both kinds of command share: one child at a time, the wait for it, retries, and the report of a failure.
/// </summary>
internal abstract class CommandSimulator(CommandModel model, SimulatorSetup setup) : ISimulator
{
    private const int DefaultRetries = 2;

    private const int OutputLinesShown = 5;

    /// <summary>.NET reports death by signal n as exit code 128 + n, as shells do.</summary>
    private const int SignalBase = 128;

    private const int SigInt = 2;
    private const int SigKill = 9;
    private const int SigSegv = 11;
    private const int SigTerm = 15;

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);

    /// <summary>How long to wait for the run's own cancellation after a child was ended by SIGINT or SIGTERM.</summary>
    private static readonly TimeSpan CancellationGrace = TimeSpan.FromSeconds(1);

    private readonly ProcessTreeKiller _killer = new();

    /// <summary>Each program's path. It is sought only once, as finding Python on Windows starts a process.</summary>
    private readonly Dictionary<string, string> _programs = [];

    private IReadOnlyList<string> _command = model.Spec.Arguments;
    private long _lastProgress;

    public virtual int Batch => 1;

    protected CommandModel Model => model;

    protected string? Output => setup.Output;

    protected ChildProcess? Child { get; private set; }

    protected virtual string WorkingDirectory => model.Spec.Directory;

    /// <summary>The time since the child was asked, or since its last answer.</summary>
    protected TimeSpan Silence
    {
        get
        {
            // The clock is read first, so that a pause between the two reads cannot lengthen the silence.
            var now = model.Clock.GetTimestamp();
            return model.Clock.GetElapsedTime(Math.Min(Volatile.Read(ref _lastProgress), now), now);
        }
    }

    public void Run(
        SimulatedSystem system,
        in StreamFamily streams,
        long first,
        Span<double> values,
        CancellationToken cancellation
    )
    {
        var done = 0;
        var failures = 0;
        while (done < values.Length)
        {
            cancellation.ThrowIfCancellationRequested();

            // A retry asks for one replication only, so that a second failure can be blamed on it.
            var wanted = values.Slice(done, failures > 0 ? 1 : values.Length - done);
            var (count, failure) = TryAttempt(system, streams, first + done, wanted, cancellation);
            done += count;
            if (count > 0)
            {
                failures = 0;
            }

            if (failure is null)
            {
                continue;
            }

            var diagnostics = Diagnostics(system, failure);
            var isMended = TryMend(system, failure);
            DiscardChild();
            if (isMended)
            {
                continue;
            }

            // A signal sent to every process, as at a shutdown, may end the child before RnS has heard of it.
            if (failure.LooksInterrupted && cancellation.CanBeCanceled)
            {
                cancellation.WaitHandle.WaitOne(CancellationGrace);
            }

            cancellation.ThrowIfCancellationRequested();
            failures++;
            if (failures > (model.Spec.Retries ?? DefaultRetries) || !failure.IsRetryable)
            {
                throw new ModelFailedException(
                    system.Name,
                    first + done,
                    failure.Cause + (failures > 1 ? $"\n  attempts:  {failures}" : "") + diagnostics + KeepEvidence()
                );
            }

            setup.OnRetry?.Invoke();
        }
    }

    public virtual void Dispose()
    {
        Child?.CloseInputAndWait(model.ExitGrace);
        DiscardChild();
        _killer.Dispose();
    }

    /// <summary>
    /// Fills the first <c>Count</c> values. A failure belongs to the replication after those; without one, the count is
    /// positive.
    /// </summary>
    protected abstract (int Count, AttemptFailure? Failure) Attempt(
        SimulatedSystem system,
        in StreamFamily streams,
        long first,
        Span<double> values,
        CancellationToken cancellation
    );

    /// <summary>Looks at a child that is alive and has not answered yet, several times a second.</summary>
    protected virtual AttemptFailure? Inspect(ChildProcess child) => null;

    /// <summary>
    /// Whether a failure has shown how to ask better, so that the next attempt does not count as a retry. The child
    /// has ended.
    /// </summary>
    protected virtual bool TryMend(SimulatedSystem system, AttemptFailure failure) => false;

    /// <summary>Keeps what the last attempt left behind, and returns any lines that tell the user so.</summary>
    protected virtual string KeepEvidence() => "";

    /// <summary>The program is sought from the model's folder, wherever it is to run.</summary>
    protected ChildProcess Start(IReadOnlyList<string> command, Func<string, bool>? onLine)
    {
        _command = command;
        if (!_programs.TryGetValue(command[0], out var program))
        {
            program = ProgramSearch.Here.Locate(command[0], model.Spec.Directory);
            _programs[command[0]] = program;
        }

        Child = new([program, .. command.Skip(1)], WorkingDirectory, _killer, onLine);
        return Child;
    }

    protected void DiscardChild()
    {
        Child?.Dispose();
        Child = null;
    }

    /// <summary>Restarts the clock of the timeout.</summary>
    protected void MarkProgress() => Volatile.Write(ref _lastProgress, model.Clock.GetTimestamp());

    /// <summary>
    /// Waits until <paramref name="isDone"/> holds and returns null, or returns the reason why it never will.
    /// </summary>
    protected AttemptFailure? WaitUntil(ChildProcess child, Func<bool> isDone, CancellationToken cancellation)
    {
        while (!isDone())
        {
            var code = child.ExitCode;
            if (code is not null || child.HasOverflowed)
            {
                child.End();
                if (isDone())
                {
                    return null;
                }

                return child.HasOverflowed
                    ? new("wrote a line longer than the limit of 1 MB.", IsRetryable: false)
                    : Exited(code!.Value);
            }

            var left = (model.Spec.Timeout ?? TimeSpan.MaxValue) - Silence;
            if (left < TimeSpan.Zero)
            {
                return new(
                    Invariant($"gave no answer within its timeout of {model.Spec.Timeout!.Value.TotalSeconds} s."),
                    IsRetryable: true
                );
            }

            if (Inspect(child) is { } failure)
            {
                return failure;
            }

            child.Wait(left < PollInterval ? left : PollInterval, cancellation);
        }

        return null;
    }

    private static AttemptFailure Exited(int code) =>
        new(
            code switch
            {
                0 => "exited with code 0 before it answered. It must answer every request; "
                    + "a program that runs one replication needs 'mode: once'.",
                SignalBase + SigKill => "exited with code 137: it was killed, perhaps for lack of memory.",
                SignalBase + SigSegv => "exited with code 139: a segmentation fault.",
                _ => Invariant($"exited with code {code}."),
            },
            IsRetryable: true
        )
        {
            LooksInterrupted = code is SignalBase + SigInt or SignalBase + SigTerm,
        };

    private (int Count, AttemptFailure? Failure) TryAttempt(
        SimulatedSystem system,
        in StreamFamily streams,
        long first,
        Span<double> values,
        CancellationToken cancellation
    )
    {
        try
        {
            return Attempt(system, streams, first, values, cancellation);
        }
        catch (IOException error)
        {
            // A missing program stays missing, but a refusal by the operating system (the inner exception) may be
            // temporary.
            return (
                0,
                new(
                    $"could not be started: {error.Message.TrimEnd('.')}.",
                    IsRetryable: error.InnerException is not null
                )
            );
        }
        catch (OperationCanceledException)
        {
            DiscardChild();
            throw;
        }
    }

    private string Diagnostics(SimulatedSystem system, AttemptFailure failure)
    {
        Child?.End();
        var text = new StringBuilder(
            $"\n  command:   {CommandModel.Display(_command)}\n  directory: {WorkingDirectory}"
        );
        void AppendTail(string title, IReadOnlyList<string> lines)
        {
            if (lines.Count > 0)
            {
                text.Append("\n  end of ").Append(title).Append(":\n    ").AppendJoin("\n    ", lines);
            }
        }

        var errors = Child?.Errors.Lines() ?? [];
        AppendTail("standard output", [.. Child?.Log.Lines().TakeLast(OutputLinesShown) ?? []]);
        AppendTail("standard error", errors);
        foreach (var hint in FailureHints.For(model, system, string.Join('\n', [failure.Cause, .. errors])))
        {
            text.Append("\n  hint:      ").Append(hint);
        }

        return text.ToString();
    }
}
