using System.Diagnostics;
using System.Text;
using RnS.Modelling;
using RnS.Models.Processes;
using RnS.Streams;
using static System.FormattableString;

namespace RnS.Models.Commands;

/// <summary>What both kinds of command share: one child at a time, the wait for it, retries, and the report of a failure.</summary>
internal abstract class CommandSimulator(CommandModel model, SimulatorSetup setup) : ISimulator
{
    private const int DefaultRetries = 2;

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100),
        Grace = TimeSpan.FromSeconds(1);

    private readonly ProcessTreeKiller _warden = new();
    private IReadOnlyList<string> _command = model.Spec.Arguments;
    private long _lastProgress;

    public virtual int Batch => 1;

    protected CommandModel Model => model;

    protected string? Output => setup.Output;

    protected ChildProcess? Child { get; private set; }

    /// <summary>The time since the child was asked, or since its last answer.</summary>
    protected TimeSpan Silence => Stopwatch.GetElapsedTime(Volatile.Read(ref _lastProgress));

    public void Run(
        SimulatedSystem system,
        in StreamFamily streams,
        long first,
        Span<double> values,
        CancellationToken cancellation
    )
    {
        for (int done = 0, failures = 0; done < values.Length; )
        {
            cancellation.ThrowIfCancellationRequested();

            // A retry goes alone, so that a second failure is surely this replication's.
            var (count, fault) = Guard(
                system,
                streams,
                first + done,
                values.Slice(done, failures > 0 ? 1 : values.Length - done),
                cancellation
            );
            done += count;
            failures = count > 0 ? 0 : failures;
            if (fault is null)
            {
                continue;
            }

            var evidence = Evidence(system, fault);
            Discard();

            // A signal sent to every process, as at a shutdown, may end the child before RnS has heard of it.
            cancellation.WaitHandle.WaitOne(
                fault.LooksInterrupted && cancellation.CanBeCanceled ? Grace : TimeSpan.Zero
            );
            cancellation.ThrowIfCancellationRequested();
            if (++failures > (model.Spec.Retries ?? DefaultRetries) || !fault.MayPass)
            {
                throw new ModelFailedException(
                    system.Name,
                    first + done,
                    fault.Cause + (failures > 1 ? $"\n  attempts:  {failures}" : "") + evidence
                );
            }

            setup.OnRetry?.Invoke();
        }
    }

    public void Dispose()
    {
        Child?.Dismiss(Grace);
        Discard();
        _warden.Dispose();
    }

    /// <summary>Fills the first <c>Count</c> values. A fault belongs to the next replication; without one, the count is positive.</summary>
    protected abstract (int Count, Fault? Fault) Attempt(
        SimulatedSystem system,
        in StreamFamily streams,
        long first,
        Span<double> values,
        CancellationToken cancellation
    );

    /// <summary>Looks at a child that is alive and has not answered yet, several times a second.</summary>
    protected virtual Fault? Inspect(ChildProcess child) => null;

    protected ChildProcess Start(IReadOnlyList<string> command, Func<string, bool> listen)
    {
        _command = command;
        return Child = new(command, model.Spec.Directory, _warden, listen);
    }

    protected void Discard()
    {
        Child?.Dispose();
        Child = null;
    }

    /// <summary>Restarts the clock of the timeout.</summary>
    protected void MarkProgress() => Volatile.Write(ref _lastProgress, Stopwatch.GetTimestamp());

    /// <summary>Null once <paramref name="isDone"/> holds; otherwise why it never will.</summary>
    protected Fault? Await(ChildProcess child, Func<bool> isDone, CancellationToken cancellation)
    {
        while (!isDone())
        {
            var code = child.ExitCode;
            if (code is not null || child.HasOverflowed)
            {
                child.End();
                return isDone() ? null
                    : child.HasOverflowed ? new("wrote a line longer than the limit of 1 MB.", MayPass: false)
                    : Exited(code!.Value);
            }

            var left = (model.Spec.Timeout ?? TimeSpan.MaxValue) - Silence;
            if (left < TimeSpan.Zero)
            {
                return new(
                    Invariant($"gave no answer within its timeout of {model.Spec.Timeout!.Value.TotalSeconds} s."),
                    MayPass: true
                );
            }

            if (Inspect(child) is { } fault)
            {
                return fault;
            }

            child.Wait(left < Poll ? left : Poll, cancellation);
        }

        return null;
    }

    /// <summary>.NET reports death by signal n as code 128 + n, as shells do.</summary>
    private static Fault Exited(int code) =>
        new(
            code switch
            {
                0 =>
                    "exited with code 0 before it answered. It must answer every request; a program that runs one replication needs 'mode: once'.",
                128 + 9 => "exited with code 137: it was killed, perhaps for lack of memory.",
                128 + 11 => "exited with code 139: a segmentation fault.",
                _ => Invariant($"exited with code {code}."),
            },
            MayPass: true
        )
        {
            LooksInterrupted = code is 128 + 2 or 128 + 15,
        };

    /// <summary>RnS cannot know how a program spells its parameters, but its complaint usually quotes the one that it missed.</summary>
    private static string? LetterCaseHint(SimulatedSystem system, string complaint) =>
        (
            from word in complaint.Split(['\'', '"', '`', '‘', '’']).Except(system.Keys)
            from key in system.Keys
            where key.Equals(word, StringComparison.OrdinalIgnoreCase)
            select $"\n  hint:      it mentions '{word}', but the parameter is spelt '{key}'. Rename it in the table or experiment, and start a new run."
        ).FirstOrDefault();

    private (int Count, Fault? Fault) Guard(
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
            return (
                0,
                new($"could not be started: {error.Message.TrimEnd('.')}.", MayPass: error.InnerException is not null)
            );
        }
        catch (OperationCanceledException)
        {
            Discard();
            throw;
        }
    }

    private string Evidence(SimulatedSystem system, Fault fault)
    {
        Child?.End();
        var text = new StringBuilder(
            $"\n  command:   {CommandModel.Display(_command)}\n  directory: {model.Spec.Directory}"
        );
        foreach (
            var (title, lines) in new[]
            {
                ("standard output", Child?.Log.Lines().TakeLast(5).ToList()),
                ("standard error", Child?.Errors.Lines().ToList()),
            }
        )
        {
            if (lines is { Count: > 0 })
            {
                text.Append("\n  end of ").Append(title).Append(":\n    ").AppendJoin("\n    ", lines);
            }
        }

        return text.Append(LetterCaseHint(system, string.Join('\n', [fault.Cause, .. Child?.Errors.Lines() ?? []])))
            .ToString();
    }
}
