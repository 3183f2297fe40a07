using System.Globalization;
using MathNet.Numerics.Statistics;
using RnS.Testing;

namespace RnS.Benchmarks;

/// <summary>Takes the number of pairs, and then the flow line's totals: 20 gives 3,249 systems and 50 gives 57,624.</summary>
internal sealed class TelemetryBenchmark() : Benchmark("telemetry", "CPU of rns run with OTLP export to a real receiver, against none (target: under 3% more)")
{
    public override async Task RunAsync(string[] arguments)
    {
        var numbers = Array.ConvertAll(arguments, argument => int.Parse(argument, CultureInfo.InvariantCulture));
        var pairs = numbers is [var given, ..] ? given : 5;
        using var receiver = await OtlpReceiver.StartAsync();
        var counted = 0L;
        foreach (var total in numbers is [_, _, ..] ? numbers[1..] : [20, 50])
        {
            var (runs, systems) = (new Dictionary<bool, List<double>> { [false] = [], [true] = [] }, 0);

            // Each pair runs in the other order from the last, so that drift falls on both sides alike.
            foreach (var exports in Enumerable.Range(0, 2 * pairs).Select(i => i % 4 is 1 or 2))
            {
                (var seconds, systems, var replications) = await MeasureAsync(total, exports ? receiver.GrpcUrl : "");
                runs[exports].Add(seconds);
                counted += exports ? replications : 0;
            }

            var (none, more) = (runs[false].Mean(), runs[true].Zip(runs[false], (on, off) => on - off).ToList());
            Console.WriteLine(
                $"{systems,7:N0} systems: {none:F2} s with none, {runs[true].Mean():F2} s with export: "
                + $"{100 * more.Mean() / none:+0.0;-0.0}% (standard error {100 * more.StandardDeviation() / Math.Sqrt(pairs) / none:F1}, {pairs} pairs)");
        }

        var received = (await receiver.MetricsAsync()).Where(metric => metric.Name == "rns.replications").Sum(metric => metric.Value);
        Console.WriteLine($"The receiver counted {received:N0} of {counted:N0} replications.");
    }

    /// <summary>The whole process's user and system time, start-up and exit included, from the shell's <c>times</c>.</summary>
    private static async Task<(double Seconds, int Systems, long Replications)> MeasureAsync(int total, string endpoint)
    {
        using var folder = new TempFolder();
        var file = folder.Write("line.yaml", $"{{goal: maximize, delta: 0.1, seed: 1, model: {{builtin: flow-line, rate_total: {total}, buffer_total: {total}}}}}");
        using var process = new TestProcess(
            "sh",
            ["-c", "dotnet \"$0\" run \"$1\" --json && times > times", Path.Combine(Repository.Output("RnS.Cli"), "rns.dll"), file],
            folder.Root,
            new Dictionary<string, string> { ["OTEL_EXPORTER_OTLP_ENDPOINT"] = endpoint });
        var result = (await process.FinishAsync(TimeSpan.FromHours(1))).Expect(0).Json;

        // The second line holds the children's two times, each as in 1m2.5s.
        var seconds = File.ReadAllLines(folder["times"])[1].Split(' ').Select(time => time.TrimEnd('s').Split('m'))
            .Sum(parts => (60 * double.Parse(parts[0], CultureInfo.InvariantCulture)) + double.Parse(parts[1], CultureInfo.InvariantCulture));
        return (seconds, result.GetProperty("systems").GetInt32(), result.GetProperty("replications").GetInt64());
    }
}
