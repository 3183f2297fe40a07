using System.Diagnostics;
using System.Globalization;

namespace RnS.Models.Processes;

/// <summary>
/// Kills a child and its descendants, on request or when RnS dies. No code of ours runs after <c>kill -9</c>, so the
/// killing is left to a small shell process, which waits on a pipe that the kernel closes with us. It watches one child
/// at a time, and is told nothing but process ids. On Windows a job object does the same.
/// </summary>
internal sealed class ProcessTreeKiller : IDisposable
{
    private const string Shell = "/bin/sh";

    /// <summary>
    /// Walking the tree finds descendants that left the process group, and killing the group finds those whose parent
    /// is gone. A process is stopped first, so that it cannot fork meanwhile.
    /// </summary>
    private const string Script = """
        trap '' HUP INT QUIT TERM PIPE
        exec 2>/dev/null
        end() {
          if kill -s STOP "$1"; then
            for child in $(cat /proc/"$1"/task/*/children || pgrep -P "$1"); do end "$child"; done
            kill -s KILL "$1"
          fi
          kill -s KILL -- "-$1"
        }
        while read -r pid; do read -r release; end "$pid"; echo; done
        """;

    private Process? _shell;
    private WindowsJob? _job;

    /// <summary>
    /// Starts a process under watch, and returns the <see cref="Stopwatch"/> timestamp of its start.
    /// <see cref="End"/> must follow before the next.
    /// </summary>
    public long Start(Process child)
    {
        if (!OperatingSystem.IsWindows() && _shell is not { HasExited: false } && File.Exists(Shell))
        {
            Dispose();
            _shell = Process.Start(Executables.Detached(Shell, ["-c", Script, "rns-warden"], "/"));
        }

        var startedAt = Stopwatch.GetTimestamp();
        child.Start();
        if (OperatingSystem.IsWindows())
        {
            _job = WindowsJob.Around(child);
        }

        SendToShell(child.Id.ToString(CultureInfo.InvariantCulture));
        return startedAt;
    }

    /// <summary>Kills the watched process and all that it has left behind.</summary>
    public void End(Process child)
    {
        using var job = _job;
        _job = null;
        var isEnded = job?.Terminate() ?? EndByShell();

        // .NET finds descendants by reading the whole process table, which is too slow for every replication.
        if (!isEnded && !child.HasExited)
        {
            child.Kill(entireProcessTree: true);
        }
    }

    public void Dispose()
    {
        _job?.Dispose();
        _job = null;
        _shell?.StandardInput.BaseStream.Dispose();
        _shell?.StandardOutput.Dispose();
        _shell?.Dispose();
        _shell = null;
    }

    private bool EndByShell() => SendToShell("") && _shell!.StandardOutput.ReadLine() is not null;

    /// <summary>False if there is no shell to listen, as on Windows.</summary>
    private bool SendToShell(string line)
    {
        try
        {
            _shell?.StandardInput.WriteLine(line);
            return _shell is not null;
        }
        catch (IOException)
        {
            return false;
        }
    }
}
