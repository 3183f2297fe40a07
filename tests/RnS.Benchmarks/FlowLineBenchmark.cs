using System.Diagnostics;
using RnS.Models.FlowLine;
using RnS.Streams;

namespace RnS.Benchmarks;

/// <summary>
/// The two versions take turns and each is judged by its best turn, so that other load affects the ratio little.
/// </summary>
internal sealed class FlowLineBenchmark()
    : Benchmark("flow-line", "One flow-line replication, against a plain scalar version")
{
    private const int Turns = 40;
    private const int Replications = 250;
    private const int WarmUp = 2000;
    private const int Jobs = 2050;

    private readonly double[] _left2 = new double[Jobs + 1];
    private readonly double[] _left3 = new double[Jobs + 1];

    public override Task RunAsync(string[] arguments)
    {
        var model = new FlowLineModel();
        var system = model.OwnSystems().Single(design => design.Name == "6-7-7-12-8");
        var streams = new StreamFamily(1, 0, system.Name, common: false);
        using var simulator = model.CreateSimulator(new());
        double Vectorised(long replication)
        {
            var value = 0.0;
            simulator.Run(system, streams, replication, new Span<double>(ref value), default);
            return value;
        }

        Func<long, double>[] versions = [replication => Plain(streams.Open(replication), 6, 7, 7, 12, 8), Vectorised];
        double[] best = [double.MaxValue, double.MaxValue],
            means = [0, 0];
        for (var turn = 0; turn < 2 * Turns; turn++)
        {
            var began = Stopwatch.GetTimestamp();
            for (var i = 0; i < Replications; i++)
            {
                means[turn % 2] += versions[turn % 2]((turn * Replications) + i) / (Turns * Replications);
            }

            best[turn % 2] = Math.Min(best[turn % 2], Stopwatch.GetElapsedTime(began).TotalMicroseconds / Replications);
        }

        Console.WriteLine($"plain scalar  {best[0], 6:F1} µs a replication, mean output {means[0]:F3}");
        Console.WriteLine(
            $"built in      {best[1], 6:F1} µs a replication, mean output {means[1]:F3}, one replication a call"
        );
        Console.WriteLine($"ratio         {best[0] / best[1], 6:F1}");
        return Task.CompletedTask;
    }

    private double Plain(Xoshiro stream, double r1, double r2, double r3, int b2, int b3)
    {
        var left1 = 0.0;
        for (var n = 1; n <= Jobs; n++)
        {
            left1 = Math.Max(left1 - (Math.Log(stream.NextOpen()) / r1), _left2[Math.Max(0, n - b2)]);
            _left2[n] = Math.Max(
                Math.Max(left1, _left2[n - 1]) - (Math.Log(stream.NextOpen()) / r2),
                _left3[Math.Max(0, n - b3)]
            );
            _left3[n] = Math.Max(_left2[n], _left3[n - 1]) - (Math.Log(stream.NextOpen()) / r3);
        }

        return (Jobs - WarmUp) / (_left3[Jobs] - _left3[WarmUp]);
    }
}
