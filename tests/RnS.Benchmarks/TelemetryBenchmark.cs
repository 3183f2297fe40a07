using System.Globalization;
using MathNet.Numerics.Statistics;
using RnS.Testing;

namespace RnS.Benchmarks;

/// <summary>
/// Takes the number of pairs, and then the flow line's totals: 20 gives 3,249 systems and 50 gives 57,624.
/// </summary>
internal sealed class TelemetryBenchmark()
    : Benchmark("telemetry", "CPU of rns run with OTLP export to a real receiver, against none")
{
    public override async Task RunAsync(string[] arguments)
    {
        var numbers = Array.ConvertAll(arguments, argument => int.Parse(argument, CultureInfo.InvariantCulture));
        var pairs = numbers is [var given, ..] ? given : 5;
        using var receiver = await OtlpReceiver.StartAsync();
        var counted = 0L;
        foreach (var total in numbers is [_, _, ..] ? numbers[1..] : [20, 50])
        {
            var runs = new Dictionary<bool, List<double>> { [false] = [], [true] = [] };
            var systems = 0;

            // Each pair runs in the other order from the last, so that drift falls on both sides alike.
            foreach (var exports in Enumerable.Range(0, 2 * pairs).Select(i => i % 4 is 1 or 2))
            {
                var cost = await Cost.OfRunAsync(Cost.FlowLine(total), endpoint: exports ? receiver.GrpcUrl : "");
                runs[exports].Add(cost.CpuSeconds);
                systems = cost.Systems;
                counted += exports ? cost.Replications : 0;
            }

            var none = runs[false].Mean();
            var more = runs[true].Zip(runs[false], (on, off) => on - off).ToList();
            Console.WriteLine(
                $"{systems, 7:N0} systems: {none:F2} s with none, {runs[true].Mean():F2} s with export: "
                    + $"{100 * more.Mean() / none:+0.0;-0.0}% "
                    + $"(standard error {100 * more.StandardDeviation() / Math.Sqrt(pairs) / none:F1}, {pairs} pairs)"
            );
        }

        var received = (await receiver.MetricsAsync())
            .Where(metric => metric.Name == "rns.replications")
            .Sum(metric => metric.Value);
        Console.WriteLine($"The receiver counted {received:N0} of {counted:N0} replications.");
    }
}
