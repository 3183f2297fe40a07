namespace RnS.Benchmarks.Engine;

internal sealed class Scaling()
    : Benchmark(
        "scaling",
        "time a round and peak memory, from 100,000 to a million systems of a trivial model; takes procedures"
    )
{
    public override async Task RunAsync(string[] arguments)
    {
        Console.WriteLine(
            "| Procedure | Systems | Rounds | Seconds | A round | Peak MB |\n"
                + "| --- | ---: | ---: | ---: | ---: | ---: |"
        );
        foreach (var procedure in arguments.Length > 0 ? arguments : ["race", "awd", "parallel-stopping"])
        {
            var small = await RunAsync(procedure, 100_000);
            var large = await RunAsync(procedure, 1_000_000);
            var time = large.Seconds / small.Seconds;
            Console.WriteLine(
                $"| `{procedure}` | ratio | | {time:F1} | "
                    + $"{time * small.Rounds / large.Rounds:F1} | {large.Megabytes / small.Megabytes:F1} |"
            );
        }
    }

    /// <summary>Normal outputs whose means fill the same interval at either size.</summary>
    private static async Task<Cost> RunAsync(string procedure, int systems)
    {
        var limit = procedure == "awd" ? $"budget: {8 * systems}" : "delta: 1";
        var cost = await Cost.OfRunAsync(
            $"{{goal: maximize, seed: 1, procedure: {procedure}, {limit}, model: {{builtin: distribution}}, "
                + $"systems: {{grid: {{family: normal, sd: 1, "
                + $"mean: {{from: {100m / systems}, to: 100, step: {100m / systems}}}}}}}}}"
        );
        Console.WriteLine(
            $"| `{procedure}` | {cost.Systems:N0} | {cost.Rounds} | {cost.Seconds:F1} | "
                + $"{cost.Seconds / cost.Rounds:F2} | {cost.Megabytes:N0} |"
        );
        return cost;
    }
}
