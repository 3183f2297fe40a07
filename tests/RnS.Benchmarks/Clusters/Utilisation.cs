using RnS.Testing.Clusters;
using static System.FormattableString;

namespace RnS.Benchmarks.Clusters;

internal sealed class Utilisation()
    : Benchmark(
        "utilisation",
        "slots kept busy on 4 silo processes by a model that waits 50 ms with a long tail; "
            + "takes 'many', 'brief' or 'few'"
    )
{
    private const int Silos = 4;
    private const int Slots = 256;

    /// <summary>
    /// True means rise by a step from one system to the next, in units of the output's standard deviation.
    /// </summary>
    private static readonly (string Name, int Systems, double Step, double Delta)[] Cases =
    [
        ("many", 3249, 0.004, 0.1),
        ("brief", 3249, 0.004, 0.5),
        ("few", 3, 0.004, 0.015),
    ];

    public override async Task RunAsync(string[] arguments)
    {
        using var cluster = await ProcessCluster.StartAsync(Silos, Slots / Silos);
        cluster.Install<WaitingModel>("waiting");

        // A cluster's first run pays for compiling, which a run of hours would not notice.
        await SelectAsync(cluster, "warm-up", 3249, 0.004, 0.3);
        Console.WriteLine(
            "| Systems | Delta | Seconds | Rounds | Slots busy | Replications used | Simulated | Busy with those used |"
        );
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- |");
        foreach (
            var (name, systems, step, delta) in Cases.Where(known =>
                arguments.Length == 0 || arguments.Contains(known.Name)
            )
        )
        {
            var result = await SelectAsync(cluster, name, systems, step, delta);
            var timing = result.Timing!;
            var busy = timing.SimulationSeconds / (Slots * timing.Seconds);
            Console.WriteLine(
                $"| {systems:N0} | {delta} | {timing.Seconds:F1} | {result.Rounds} | {busy:P1} "
                    + $"| {result.Replications:N0} | {timing.Simulated:N0} | "
                    + $"{busy * result.Replications / timing.Simulated:P1} |"
            );
        }
    }

    private static async Task<SelectionResult> SelectAsync(
        ProcessCluster cluster,
        string run,
        int systems,
        double step,
        double delta
    )
    {
        var grid = Invariant($"{{grid: {{step: [{step}], rank: {{from: 1, to: {systems}}}}}}}");
        await cluster.SubmitAsync(
            run,
            Invariant($"goal: maximize\ndelta: {delta}\nseed: 1\nmodel: {{installed: waiting}}\nsystems: {grid}")
        );
        return await cluster.ResultAsync(run, pause: TimeSpan.FromSeconds(1));
    }
}
