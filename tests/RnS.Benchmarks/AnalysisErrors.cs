using RnS.Reports.Tests.Analysis;
using static System.FormattableString;

namespace RnS.Benchmarks;

internal sealed class AnalysisErrors()
    : Benchmark("analysis", "How often, in percent, 'rns analyze' makes a wrong claim / withdraws its claim")
{
    private const int Analyses = 2000;

    public override bool IsSpeed => false;

    public override Task RunAsync(string[] arguments)
    {
        int[] systems = [2, 5, 20];
        int[] replications = [5, 10, 30, 100];
        var sizes = systems.SelectMany(_ => replications, (k, n) => (K: k, N: n)).ToList();
        Console.WriteLine($"{"k, n", -28}{string.Concat(sizes.Select(size => $"{$"{size.K}, {size.N}", 10}"))}");
        foreach (var paired in new[] { false, true })
        {
            foreach (var family in AnalysisTrials.FamilyNames)
            {
                Console.Write((paired ? $"{family}, paired" : family).PadRight(28));
                foreach (var (k, n) in sizes)
                {
                    var (withdrawn, wrong) = AnalysisTrials.Run(family, k, n, paired, Analyses);
                    var cell = Invariant($"{100 * wrong.FailureRate:F1}/{100 * withdrawn.FailureRate:0.#}");
                    Console.Write(cell.PadLeft(10));
                }

                Console.WriteLine();
            }
        }

        return Task.CompletedTask;
    }
}
