using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using RnS.Evaluation;
using RnS.Modelling;
using RnS.Models.Distributions;
using RnS.Models.FlowLine;
using RnS.Procedures;
using RnS.Procedures.Catalog;
using RnS.Streams;
using RnS.Testing;

namespace RnS.Benchmarks;

/// <summary>
/// Prints the tables of docs/procedures/comparison.md. Every figure is a seeded count, the same on any number of cores.
/// </summary>
internal sealed class Compare()
    : Benchmark(
        "compare",
        "replications, errors and rounds of every fixed-confidence procedure; "
            + "'all' adds the two dearest on the flow line"
    )
{
    private const double Delta = 0.1;
    private const double LeastMarginShown = 0.05;

    /// <summary>
    /// Resampling, and the sizes of 'capped', make a trial so dear that they get this many times fewer.
    /// </summary>
    private const int Saving = 20;

    public override bool IsSpeed => false;

    public override async Task RunAsync(string[] arguments)
    {
        (int Systems, int Trials)[] sizes = [(2, 1000), (10, 200), (100, 40), (1000, 4)];
        (string Title, Func<int, double> Mean)[] layouts =
        [
            ("Slippage", i => i == 0 ? 0.1001 : 0),
            ("Spread out", i => -0.05 * i),
            ("All equal", _ => 0),
        ];
        foreach (var (title, mean) in layouts)
        {
            await PrintAsync(
                title,
                [
                    .. sizes.Select(size => new Case(
                        $"k = {size.Systems:N0}",
                        size.Trials,
                        [.. Known.Systems(Enumerable.Range(0, size.Systems).Select(i => Known.Normal(mean(i))))],
                        new DistributionModel()
                    )),
                ]
            );
        }

        var line = new FlowLineModel();
        SimulatedSystem[] designs =
        [
            .. line.OwnSystems()
                .Select(design => new SimulatedSystem(
                    design.Name,
                    [.. design.Keys, Truth.Parameter],
                    [.. design.Values, FlowLineTruth.Throughput(design.Name)]
                )),
        ];
        SimulatedSystem[] coins =
        [
            .. Known.Systems(Enumerable.Range(0, 10).Select(i => Known.Of("bernoulli", i == 0 ? 0.6001 : 0.5))),
        ];
        await PrintAsync(
            "Flow line and bounded outputs",
            [
                new("Flow line", 10, designs, new CachingModel(line))
                {
                    LeftOut = arguments is ["all"] ? [] : ["joint-stopping", "bootstrap"],
                },
                new("Bernoulli", 200, coins, new DistributionModel()) { Range = (0, 1) },
            ]
        );
    }

    private static async Task PrintAsync(string title, Case[] cases)
    {
        Console.WriteLine(
            $"\n### {title}\n\n| Procedure | {string.Join(" | ", cases.Select(each => each.Name))} |\n"
                + $"| --- |{string.Concat(cases.Select(_ => " ---: |"))}"
        );
        foreach (var info in ProcedureCatalog.All.Where(info => info.Kind != GuaranteeKind.None))
        {
            List<string> cells = [];
            foreach (var each in cases)
            {
                cells.Add(await CellAsync(info, each));
            }

            if (cells.Exists(cell => cell != "-"))
            {
                Console.WriteLine($"| `{info.Name}` | {string.Join(" | ", cells)} |");
            }
        }
    }

    private static async Task<string> CellAsync(ProcedureInfo info, Case problem)
    {
        // An indicator's second moment is at most 1.
        var settings = info.Name == "capped" && problem.Range is not null ? "moment.order=2 moment.bound=1" : "";
        var options = Known.Options(info.Name, settings) with { Delta = Delta, Range = problem.Range };
        if (
            ProblemChecks.Find(new(options, problem.Systems.Length, i => problem.Model.Law(problem.Systems[i]))).Count
            > 0
        )
        {
            return "-";
        }

        if (problem.LeftOut.Contains(info.Name))
        {
            return "not run";
        }

        var trials = problem.Trials;
        if (problem.Model is CachingModel && info.Name != "race")
        {
            trials = 1;
        }
        else if (info.Name is "bootstrap" or "capped")
        {
            trials = Math.Max(1, problem.Trials / Saving);
        }

        var score = (
            await Evaluator.RunAsync([new(options, problem.Systems, problem.Model)], trials, Environment.ProcessorCount)
        ).Results[0];
        var share = (score.MeanReplicationsInterval?.High / score.MeanReplications) - 1;
        var margin = share >= LeastMarginShown ? $" ±{100 * share:F0}%" : "";
        var wrong = score.Trials * (1 - score.GoodSelectionRate);
        return $"{score.MeanReplications:N0}{margin} ({wrong:F0}/{score.Trials}; {score.MeanRounds:F0})";
    }

    private sealed record Case(string Name, int Trials, SimulatedSystem[] Systems, ModelSource Model)
    {
        public (double Low, double High)? Range { get; init; }

        public string[] LeftOut { get; init; } = [];
    }

    /// <summary>All procedures read the same replications of a trial, so each is simulated once.</summary>
    private sealed class CachingModel(ModelSource model) : ModelSource
    {
        /// <summary>By a seed, which stands for the trial and the system.</summary>
        private readonly ConcurrentDictionary<long, List<double>> _values = [];

        public override ISimulator CreateSimulator(SimulatorSetup setup) =>
            new Simulator(model.CreateSimulator(setup), _values);

        private sealed class Simulator(ISimulator inner, ConcurrentDictionary<long, List<double>> cache) : ISimulator
        {
            public int Batch => inner.Batch;

            public void Run(
                SimulatedSystem system,
                in StreamFamily streams,
                long first,
                Span<double> values,
                CancellationToken cancellation
            )
            {
                var known = cache.GetOrAdd(streams.Seed53(0), _ => []);
                var had = known.Count;
                CollectionsMarshal.SetCount(known, Math.Max(had, (int)first + values.Length));
                inner.Run(system, streams, had, CollectionsMarshal.AsSpan(known)[had..], cancellation);
                CollectionsMarshal.AsSpan(known).Slice((int)first, values.Length).CopyTo(values);
            }

            public void Dispose() => inner.Dispose();
        }
    }
}
