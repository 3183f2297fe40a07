using System.Diagnostics;
using System.Text;
using RnS.Models.Processes;

namespace RnS.Hosting.Cluster;

/// <summary>
/// A process that Ctrl-C does not reach. It reaches only the parent, which stops the silos before Redis.
/// </summary>
internal sealed class ChildProcess : IDisposable
{
    /// <summary>Longer than a silo takes to leave its cluster.</summary>
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(30);

    private readonly ProcessTreeKiller _killer = new();
    private readonly Process _process;

    public ChildProcess(
        string name,
        IReadOnlyList<string> command,
        string directory,
        Action<string> log,
        (string Name, string? Value)[] secrets
    )
    {
        _process = new()
        {
            StartInfo = Executables.Detached(
                ProgramSearch.Here.Locate(command[0], directory),
                command.Skip(1),
                directory
            ),
        };
        foreach (var (variable, value) in secrets.Where(secret => secret.Value is not null))
        {
            _process.StartInfo.Environment[variable] = value;
        }

        _process.ErrorDataReceived += (_, line) =>
        {
            if (!string.IsNullOrEmpty(line.Data))
            {
                log($"[{name}] {line.Data}");
            }
        };
        if (Executables.DetachesFromTerminal)
        {
            _killer.Start(_process);
        }
        else
        {
            InterruptMask.Around(() => _killer.Start(_process));
        }

        _process.BeginErrorReadLine();
        Exited = _process.WaitForExitAsync();
    }

    public Task Exited { get; }

    public void Input(string text)
    {
        _process.StandardInput.Write(text);
        _process.StandardInput.Close();
    }

    /// <summary>The first JSON document on its output, or null if it ends with none.</summary>
    public async Task<string?> ReadDocumentAsync()
    {
        var document = new StringBuilder();
        while (await _process.StandardOutput.ReadLineAsync() is { } line)
        {
            document.AppendLine(line);
            if (line == "}")
            {
                return document.ToString();
            }
        }

        return null;
    }

    /// <summary>Asks it to end, and gives it the time that a silo takes to leave.</summary>
    public async Task StopAsync()
    {
        if (!Exited.IsCompleted && !OperatingSystem.IsWindows())
        {
            using var signal = Process.Start(
                "/bin/sh",
                ["-c", FormattableString.Invariant($"kill {_process.Id} 2>/dev/null")]
            );
            await Task.WhenAny(Exited, Task.Delay(StopTimeout));
        }
    }

    public void Dispose()
    {
        _killer.End(_process);
        _killer.Dispose();
        _process.Dispose();
    }
}
