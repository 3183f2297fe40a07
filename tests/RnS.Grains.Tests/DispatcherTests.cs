using RnS.Engine;
using RnS.Grains.Contracts;
using RnS.Grains.Coordination;
using RnS.Grains.Sampling;
using RnS.Procedures;
using RnS.Results;

namespace RnS.Grains.Tests;

/// <summary>The dispatcher and the systems' tallies, joined by a seeded network that loses, delays and repeats everything.</summary>
public sealed class DispatcherTests
{
    public static TheoryData<string> Cases =>
        ["race", "race: crn", "race: range", "race: top 2", "parallel-stopping", "kn", "awd", "gsp", "kt"];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Lost_late_repeated_and_forgotten_work_changes_nothing(string name)
    {
        for (var seed = 0; seed < 12; seed++)
        {
            var study = ConformanceCases
                .Named(name)
                .Study(change: options =>
                    options with
                    {
                        Seed = seed,
                        Budget = options.Budget ?? (seed % 4 == 3 ? 700 : null),
                    }
                );
            Assert.Equal(PlainLoop.Run(study).Result().ToJson(), RunBadly(study, new(seed)).Result().ToJson());
        }
    }

    private static Selection RunBadly(Study study, Random random)
    {
        var selection = new Selection(study);
        var dispatcher = new Dispatcher(selection);
        var simulator = study.Model.CreateSimulator(new());
        var (tallies, leases, reports) = (new Tally?[study.Problem.K], new List<Lease>(), new List<Report>());
        var (slots, cost) = (random.Next(1, 40), Math.Pow(10, -random.Next(1, 6)));

        Generated Simulate(Lease lease)
        {
            var buffer = new double[random.Next(5) > 0 ? lease.Count : random.Next(1, lease.Count + 1)];
            var batch = selection.Sampler.Generate(
                simulator,
                lease.Watched,
                lease.From.ToSummary(),
                lease.Pass.Parameters,
                lease.First,
                buffer,
                default
            );
            return new(batch.First, batch.Values.ToArray(), null, 0, cost * batch.Values.Length);
        }

        T Draw<T>(List<T> items)
        {
            var item = items[random.Next(items.Count)];
            if (random.Next(10) > 0)
            {
                items.Remove(item);
            }

            return item;
        }

        for (
            var (idle, reached) = (0, 0L);
            dispatcher.Unfinished > 0 || selection.Advance();
            reached = selection.State.Replications
        )
        {
            Assert.True(idle++ < 100_000, "The run is stuck.");
            if (dispatcher.Unfinished == 0)
            {
                dispatcher.Begin();
            }

            switch (random.Next(100))
            {
                case 0:
                    tallies[random.Next(tallies.Length)] = null;
                    break;
                case 1 when random.Next(10) == 0:
                    dispatcher.Recall("worker");
                    break;
                case < 20:
                    leases.AddRange(
                        dispatcher.Grant(
                            new("worker", default, slots, false, leases.Count, leases.Sum(lease => lease.Count), 0, []),
                            slots
                        )
                    );
                    break;
                case < 60 when leases.Count > 0:
                    var lease = Draw(leases);
                    var tally = tallies[lease.System] ??= new(
                        selection.Sampler,
                        study.Procedure.Samples == SampleStorage.Coordinator
                    );
                    var wanted = tally.Follow(lease) ?? (lease.First > lease.From.N && lease.Count > 0 ? lease : null);
                    var report = tally.Answer(lease, wanted is null ? null : Simulate(wanted));
                    reports.Add(random.Next(20) > 0 ? report : Report.Lost(lease));
                    break;
                case >= 60 when reports.Count > 0:
                    dispatcher.Accept(Draw(reports));
                    idle = selection.State.Replications > reached ? 0 : idle;
                    break;
            }
        }

        return selection;
    }
}
