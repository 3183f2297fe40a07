using RnS.Testing;

namespace RnS.Benchmarks.Engine;

internal sealed class Million() : Benchmark("million", "rns run on the flow line with 1,016,127 systems")
{
    private const double Best = 41.658243;

    public override async Task RunAsync(string[] arguments)
    {
        var cost = await Cost.OfRunAsync(Cost.FlowLine(128));
        var pick = cost.Result.GetProperty("selected")[0].GetProperty("name").GetString()!;
        Console.WriteLine(
            $"{cost.Replications:N0} replications in {cost.Rounds} rounds, {cost.Seconds:F0} s, "
                + $"{cost.CpuSeconds:F0} CPU-seconds, {cost.Megabytes:N0} MB at the peak"
        );
        Console.WriteLine($"The pick, {pick}, is {Best - FlowLineTruth.Throughput(pick):F3} below the best.");
    }
}
