using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace RnS.Models.Processes;

/// <summary>
/// A running program. Threads of its own drain both of its outputs, and writing to it never blocks, so no pipe can
/// deadlock and a busy thread pool cannot stall it.
/// </summary>
internal sealed class ChildProcess : IDisposable
{
    private const int BufferSize = 16 * 1024;

    /// <summary>The number of the read system call on Linux, which depends on the processor.</summary>
    private static readonly string? ReadSyscall = RuntimeInformation.OSArchitecture switch
    {
        Architecture.X64 => "0",
        Architecture.Arm64 => "63",
        _ => null,
    };

    /// <summary>The wait for the pipes of a killed process, which only a detached daemon can hold open.</summary>
    private static readonly TimeSpan DrainTimeout = TimeSpan.FromSeconds(5);

    private readonly Lock _gate = new();
    private readonly ManualResetEventSlim _changed = new();
    private readonly Process _process;
    private readonly ProcessTreeKiller _killer;
    private readonly ChildInput _input;
    private readonly long _startedAt;
    private readonly Thread[] _readers;
    private volatile bool _outputEnded;
    private volatile bool _overflowed;
    private bool _killed;

    /// <summary>
    /// The <paramref name="command"/> starts with the program's full path. <paramref name="onLine"/> gets each line of
    /// standard output on another thread, and returns false for one that is only log. Without it, all is log.
    /// </summary>
    /// <exception cref="IOException">The program cannot be started.</exception>
    public ChildProcess(
        IReadOnlyList<string> command,
        string directory,
        ProcessTreeKiller killer,
        Func<string, bool>? onLine
    )
    {
        _killer = killer;
        _process = new() { StartInfo = Executables.Detached(command[0], command.Skip(1), directory) };

        // Python would hold back what it prints to a pipe, which is the commonest way to hang.
        _process.StartInfo.Environment["PYTHONUNBUFFERED"] = "1";
        try
        {
            _startedAt = killer.Start(_process);
        }
        catch (Win32Exception error)
        {
            throw new IOException(error.Message, error);
        }

        _input = new(_process.StandardInput.BaseStream);
        _readers =
        [
            Reader(_process.StandardOutput.BaseStream, stream => ReadOutput(stream, onLine)),
            Reader(_process.StandardError.BaseStream, stream => Drain(stream, Errors)),
        ];

        // The killer must not keep the id of a process that is gone, as the system may give it to another.
        // The event is raised under a lock of the process, which killing may need.
        _process.Exited += (_, _) => Task.Run(Kill);
        _process.EnableRaisingEvents = true;
    }

    public OutputTail Errors { get; } = new();

    /// <summary>The lines of standard output that the listener did not take.</summary>
    public OutputTail Log { get; } = new();

    public int? ExitCode => _process.HasExited ? _process.ExitCode : null;

    /// <summary>The time since it was started.</summary>
    public TimeSpan Age => Stopwatch.GetElapsedTime(_startedAt);

    public bool HasClosedOutput => _outputEnded;

    /// <summary>Whether it wrote a line longer than <see cref="LineSplitter.MaxLine"/>.</summary>
    public bool HasOverflowed => _overflowed;

    public void Send(byte[] bytes) => _input.Send(bytes);

    public void CloseInput() => _input.Dispose();

    /// <summary>Ends a <see cref="Wait"/> early.</summary>
    public void Wake() => _changed.Set();

    /// <summary>Waits until it is woken, or the process exits, or the time is up.</summary>
    public void Wait(TimeSpan time, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (_outputEnded)
        {
            _process.WaitForExit(time);
        }
        else if (_changed.Wait(time, cancellation))
        {
            _changed.Reset();
        }
    }

    /// <summary>Closes its input, and gives it time to end by itself.</summary>
    public void CloseInputAndWait(TimeSpan time)
    {
        CloseInput();
        _process.WaitForExit(time);
    }

    /// <summary>
    /// Whether it can do nothing until it is sent more: its only thread is blocked reading its input, and it has no
    /// children. Known on Linux only.
    /// </summary>
    public bool IsWaitingForInput()
    {
        try
        {
            return OperatingSystem.IsLinux()
                && _input.Writing.IsCompleted
                && Directory.GetDirectories($"/proc/{_process.Id}/task") is [var thread]
                && File.ReadAllText($"{thread}/syscall").Split(' ') is [var call, "0x0", ..]
                && call == ReadSyscall
                && File.ReadAllText($"{thread}/children").Length == 0;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    /// <summary>Kills it with its descendants, and reads the rest of what it wrote.</summary>
    public void End()
    {
        Kill();
        Array.ForEach(_readers, reader => reader.Join(DrainTimeout));
    }

    public void Dispose()
    {
        Kill();
        _process.WaitForExit(DrainTimeout);
        _input.Dispose();
        _process.Dispose();
        _changed.Dispose();
    }

    private static Thread Reader(Stream stream, Action<Stream> read)
    {
        var thread = new Thread(() =>
        {
            using (stream)
            {
                read(stream);
            }
        })
        {
            IsBackground = true,
            Name = "Model output",
        };
        thread.Start();
        return thread;
    }

    private static void Drain(Stream stream, OutputTail tail)
    {
        var buffer = new byte[BufferSize];
        for (var count = stream.Read(buffer); count > 0; count = stream.Read(buffer))
        {
            tail.Append(buffer.AsSpan(0, count));
        }
    }

    private void Kill()
    {
        lock (_gate)
        {
            if (!_killed)
            {
                _killed = true;
                _killer.End(_process);
            }
        }
    }

    private void ReadOutput(Stream stream, Func<string, bool>? onLine)
    {
        if (onLine is null)
        {
            Drain(stream, Log);
        }
        else
        {
            _overflowed = !LineSplitter.Read(stream, line =>
            {
                if (!onLine(LineSplitter.Text(line)))
                {
                    Log.Append(line);
                    Log.Append("\n"u8);
                }
            });
        }

        _outputEnded = true;
        Wake();
    }
}
