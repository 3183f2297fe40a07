using System.Diagnostics;
using System.Text;
using System.Text.Json;

namespace RnS.Testing;

internal sealed record Finished(int ExitCode, string Output, string Error)
{
    public JsonElement Json => JsonSerializer.Deserialize<JsonElement>(Output);

    /// <summary>Fails, showing what the process printed, unless it ended with this code.</summary>
    public Finished Expect(int exitCode)
    {
        if (ExitCode != exitCode)
        {
            throw new InvalidOperationException($"Exit code {ExitCode}, not {exitCode}.\n{Output}\n{Error}");
        }

        return this;
    }
}

/// <summary>A child process whose output is collected, and which is killed with its descendants on disposal.</summary>
internal sealed class TestProcess : IDisposable
{
    private static readonly TimeSpan HangGuard = TimeSpan.FromMinutes(3);
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(50);
    private readonly StringBuilder _output = new();
    private readonly StringBuilder _error = new();

    public TestProcess(
        string program,
        IEnumerable<string> arguments,
        string? directory = null,
        IReadOnlyDictionary<string, string>? environment = null
    )
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = directory,
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        Process = Process.Start(start)!;
        Process.OutputDataReceived += (_, line) => Append(_output, line.Data);
        Process.ErrorDataReceived += (_, line) => Append(_error, line.Data);
        Process.BeginOutputReadLine();
        Process.BeginErrorReadLine();
    }

    public Process Process { get; }

    public string Output => Read(_output);

    public string Error => Read(_error);

    /// <summary>Starts the built <c>rns</c> tool.</summary>
    public static TestProcess Rns(
        IEnumerable<string> arguments,
        string? directory = null,
        IReadOnlyDictionary<string, string>? environment = null
    ) => new("dotnet", [Path.Combine(Repository.Output("RnS.Cli"), "rns.dll"), .. arguments], directory, environment);

    /// <summary>Runs <c>rns</c> to its end.</summary>
    public static async Task<Finished> RunRnsAsync(string directory, params string[] arguments)
    {
        using var process = Rns(arguments, directory);
        return await process.FinishAsync();
    }

    public static async Task<Finished> RunAsync(string program, string directory, params string[] arguments)
    {
        using var process = new TestProcess(program, arguments, directory);
        return await process.FinishAsync();
    }

    /// <summary>Polls until a condition holds. The limit only ends a hang: it is no measure of speed.</summary>
    public static async Task UntilAsync(string what, Func<Task<bool>> condition)
    {
        var clock = Stopwatch.StartNew();
        while (!await condition())
        {
            if (clock.Elapsed > HangGuard)
            {
                throw new TimeoutException($"Gave up waiting until {what}.");
            }

            await Task.Delay(PollInterval);
        }
    }

    public static Task UntilAsync(string what, Func<bool> condition) =>
        UntilAsync(what, () => Task.FromResult(condition()));

    /// <summary>Waits for a text on standard output, and fails if the process ends without it.</summary>
    public async Task UntilPrintedAsync(string text)
    {
        bool IsPrinted() => Output.Contains(text, StringComparison.Ordinal);
        await UntilAsync($"'{text}' is printed", () => IsPrinted() || Process.HasExited);
        Assert.True(IsPrinted(), Output + Error);
    }

    public async Task<Finished> FinishAsync(TimeSpan? timeout = null)
    {
        await Process.WaitForExitAsync().WaitAsync(timeout ?? HangGuard);
        return new(Process.ExitCode, Output, Error);
    }

    /// <summary>Sends a signal, such as INT, STOP or KILL, to this process alone.</summary>
    public async Task SignalAsync(string signal) =>
        (await RunAsync("kill", ".", $"-{signal}", $"{Process.Id}")).Expect(0);

    public void Dispose()
    {
        Process.Kill(entireProcessTree: true);
        Process.WaitForExit(HangGuard);
        Process.Dispose();
    }

    private static void Append(StringBuilder text, string? line)
    {
        lock (text)
        {
            text.Append(line).Append(line is null ? "" : "\n");
        }
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }
}
