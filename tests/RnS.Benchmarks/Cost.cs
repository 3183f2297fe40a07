using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using RnS.Testing;

namespace RnS.Benchmarks;

/// <summary>
/// What a whole process cost, start-up and exit included, and what it printed. It needs Linux's /proc.
/// </summary>
internal sealed record Cost(double Seconds, double CpuSeconds, double Megabytes, Finished Finished)
{
    public JsonElement Result => Finished.Json;

    public long Replications => Result.GetProperty("replications").GetInt64();

    public int Systems => Result.GetProperty("systems").GetInt32();

    public int Rounds => Result.GetProperty("rounds").GetInt32();

    public static string FlowLine(int total) =>
        $"{{goal: maximize, delta: 0.1, seed: 1, "
        + $"model: {{builtin: flow-line, rate_total: {total}, buffer_total: {total}}}}}";

    /// <summary>Has <c>rns run</c> finish an experiment, exporting telemetry if given an endpoint.</summary>
    public static async Task<Cost> OfRunAsync(string experiment, int? workers = null, string endpoint = "")
    {
        using var folder = new TempFolder();
        string[] arguments =
        [
            "run",
            folder.Write("e.yaml", experiment),
            "--json",
            "--workers",
            $"{workers ?? Environment.ProcessorCount}",
        ];
        return await OfAsync(() =>
            TestProcess.Rns(
                arguments,
                folder.Root,
                new Dictionary<string, string> { ["OTEL_EXPORTER_OTLP_ENDPOINT"] = endpoint }
            )
        );
    }

    public static async Task<Cost> OfAsync(Func<TestProcess> start)
    {
        var before = ChildrenSeconds();
        var clock = Stopwatch.StartNew();
        var peak = 0L;
        using var process = start();
        var finishing = process.FinishAsync(TimeSpan.FromHours(2));
        while (await Task.WhenAny(finishing, Task.Delay(100)) != finishing)
        {
            peak = Math.Max(peak, PeakKilobytes(process.Process.Id));
        }

        return new(clock.Elapsed.TotalSeconds, ChildrenSeconds() - before, peak / 1024.0, (await finishing).Expect(0));
    }

    /// <summary>Fields 16 and 17 are the user and system time of ended children, in hundredths of a second.</summary>
    private static double ChildrenSeconds() =>
        File.ReadAllText("/proc/self/stat")
            .Split(") ")[^1]
            .Split(' ')[13..15]
            .Sum(ticks => long.Parse(ticks, CultureInfo.InvariantCulture)) / 100.0;

    private static long PeakKilobytes(int process)
    {
        try
        {
            return File.ReadLines($"/proc/{process}/status")
                .Where(line => line.StartsWith("VmHWM:", StringComparison.Ordinal))
                .Sum(line => long.Parse(line["VmHWM:".Length..^"kB".Length], CultureInfo.InvariantCulture));
        }
        catch (IOException)
        {
            return 0;
        }
    }
}
