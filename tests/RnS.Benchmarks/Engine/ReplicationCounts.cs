using RnS.Engine;
using RnS.Models.FlowLine;
using RnS.Results;
using RnS.Testing;

namespace RnS.Benchmarks.Engine;

internal sealed class ReplicationCounts()
    : Benchmark("replications", "what race needs on the flow line and on two systems, beside kt and rinott")
{
    public override Task RunAsync(string[] arguments)
    {
        var race = FlowLine("race", total: 20, seeds: 20, best: 5.776122);
        Console.WriteLine($"race takes {race / FlowLine("kt", total: 20, seeds: 20, best: 5.776122):F3} of kt's.");
        FlowLine("race", total: 50, seeds: 5, best: 15.697585);
        foreach (var procedure in new[] { "race", "rinott" })
        {
            var trials = Trials.Run(
                Known.Study(Known.Options(procedure) with { Delta = 0.1 }, Known.Normal(0), Known.Normal(0.1001)),
                10_000,
                i => i == 1
            );
            Console.WriteLine(
                $"{procedure}, slippage, 2 systems, {trials.Count:N0} trials: "
                    + $"mean {trials.MeanReplications:N0}, {trials.FailureRate:P1} wrong"
            );
        }

        return Task.CompletedTask;
    }

    private static double FlowLine(string procedure, int total, int seeds, double best)
    {
        var model = new FlowLineModel(total, total);
        var results = Enumerable
            .Range(1, seeds)
            .AsParallel()
            .Select(seed =>
                PlainLoop
                    .Run(new(Known.Options(procedure) with { Delta = 0.1, Seed = seed }, model.OwnSystems(), model))
                    .Result()
            )
            .ToList();
        var worst = results.Min(result => FlowLineTruth.Throughput(result.Selected[0].Name));
        var mean = results.Average(result => result.Replications);
        Console.WriteLine(
            $"{procedure}, flow line, {results[0].Systems:N0} systems, seeds 1 to {seeds}: "
                + $"mean {mean:N0}, most {results.Max(result => result.Replications):N0}, "
                + $"{results.Average(result => result.Rounds):F0} rounds, "
                + $"worst pick {best - worst:F3} below the best"
        );
        return mean;
    }
}
