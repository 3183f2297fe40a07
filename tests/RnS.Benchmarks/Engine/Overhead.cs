using RnS.Engine;
using RnS.Experiments.Files;
using RnS.Results;
using RnS.Testing;

namespace RnS.Benchmarks.Engine;

internal sealed class Overhead()
    : Benchmark(
        "overhead",
        "57,624 systems: grains, checkpoints and telemetry against the plain loop, and two workers against one"
    )
{
    private const string Plain = "plain";

    public override async Task RunAsync(string[] arguments)
    {
        var experiment = Cost.FlowLine(50);
        if (arguments is [Plain])
        {
            Console.Error.WriteLine(
                PlainLoop.Run(ExperimentReader.Parse(experiment, Plain, ModelPolicy.Local).Study).Result().Replications
            );
            return;
        }

        // The plain loop gets a process of its own too, so that both sides pay for starting .NET.
        using var receiver = await OtlpReceiver.StartAsync();
        var plain = await Cost.OfAsync(() => new("dotnet", [typeof(Overhead).Assembly.Location, Name, Plain]));
        var one = await Cost.OfRunAsync(experiment, workers: 1, receiver.GrpcUrl);
        var two = await Cost.OfRunAsync(experiment, workers: 2, receiver.GrpcUrl);
        Console.WriteLine(
            $"plain loop:  {plain.Seconds, 5:F1} s, {plain.CpuSeconds, 5:F1} CPU-seconds, "
                + $"{plain.Finished.Error.Trim()} replications"
        );
        foreach (var (name, cost) in new[] { ("one worker: ", one), ("two workers:", two) })
        {
            Console.WriteLine(
                $"{name} {cost.Seconds, 5:F1} s, {cost.CpuSeconds, 5:F1} CPU-seconds, "
                    + $"{cost.Replications} replications: "
                    + $"{cost.CpuSeconds / plain.CpuSeconds:F2} times the plain loop's CPU"
            );
        }

        Console.WriteLine($"Two workers are {one.Seconds / two.Seconds:F2} times as fast as one.");
    }
}
