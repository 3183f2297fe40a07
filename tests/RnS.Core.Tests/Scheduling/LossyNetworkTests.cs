using RnS.Engine;
using RnS.Modelling;
using RnS.Procedures;
using RnS.Results;
using RnS.Scheduling;

namespace RnS.Core.Tests.Scheduling;

/// <summary>
/// The scheduler and the accumulators, joined by a seeded network that loses, delays and repeats everything.
/// </summary>
public sealed class LossyNetworkTests
{
    [Theory]
    [InlineData("race", 12)]
    [InlineData("race: crn", 12)]
    [InlineData("race: range", 12)]
    [InlineData("race: top 2", 12)]
    [InlineData("parallel-stopping", 12)]
    [InlineData("kn", 12)]
    [InlineData("awd", 12)]
    [InlineData("gsp", 12)]
    [InlineData("kt", 12)]
    // These need sample statistics, which are dear to compute.
    [InlineData("bootstrap", 4)]
    [InlineData("bootstrap: step", 4)]
    [InlineData("bootstrap: median", 4)]
    [InlineData("empirical-rate", 4)]
    public void Lost_late_repeated_and_forgotten_work_changes_nothing(string name, int seeds)
    {
        for (var seed = 0; seed < seeds; seed++)
        {
            // One seed in four has a budget that cuts a round short.
            long? budget = seed % 4 == 3 ? 700 : null;
            var study = ConformanceCases
                .Named(name)
                .Study(change: options => options with { Seed = seed, Budget = options.Budget ?? budget });

            Assert.Equal(PlainLoop.Run(study).Result().ToJson(), RunOverNetwork(study, seed).Result().ToJson());
        }
    }

    /// <summary>The model carries state, so that its check takes every step up to the laps.</summary>
    [Fact]
    public void Lost_late_and_repeated_reruns_change_nothing()
    {
        for (var seed = 0; seed < 12; seed++)
        {
            var options = Known.Options("race") with { Delta = 0.5, Seed = seed };
            var sound = UsersModel.Study(options, 3, () => (_, replication) => Synthetic.Normal(replication.Random));
            Assert.Equal(PlainLoop.Run(sound).Result().ToJson(), RunOverNetwork(sound, seed).Result().ToJson());

            var seededOnce = UsersModel.Study(options, 3, UsersModel.SeededOnce);
            Assert.Equal(RerunFinding.CarriesState, RunOverNetwork(seededOnce, seed).Reruns.Finding);
        }
    }

    private static Selection RunOverNetwork(Study study, int seed)
    {
        var selection = new Selection(study);
        using var simulator = study.Model.CreateSimulator(new());
        new LossyNetwork(selection, simulator, new(seed)).Run();
        return selection;
    }

    private sealed class LossyNetwork(Selection selection, ISimulator simulator, Random random)
    {
        private const string Worker = "worker";
        private const int MostStepsWithoutProgress = 100_000;

        private readonly LeaseScheduler _scheduler = new(selection);
        private readonly SystemAccumulator?[] _accumulators = new SystemAccumulator?[selection.State.Count];
        private readonly Dictionary<(int System, int Pass, long Count), double[]> _statistics = [];
        private readonly List<Lease> _leases = [];
        private readonly List<LeaseReport> _reports = [];
        private readonly int _slots = random.Next(1, 40);
        private readonly double _secondsPerReplication = Math.Pow(10, -random.Next(1, 6));
        private int _accumulatorsMade;

        public void Run()
        {
            var sizer = new LeaseSizer(_scheduler);
            var stepsWithoutProgress = 0;
            while (_scheduler.OpenOrders > 0 || _scheduler.BeginNextPass())
            {
                var before = selection.State.Replications;
                Step(sizer);
                stepsWithoutProgress = selection.State.Replications > before ? 0 : stepsWithoutProgress + 1;
                Assert.True(stepsWithoutProgress < MostStepsWithoutProgress, "The run is stuck.");
            }
        }

        private void Step(LeaseSizer sizer)
        {
            switch (random.Next(100))
            {
                case 0:
                    _accumulators[random.Next(_accumulators.Length)] = null;
                    break;
                case 1 when OneIn(10):
                    _scheduler.Recall(Worker);
                    break;
                case < 20:
                    var replications = _leases.Sum(lease => lease.Count);
                    _leases.AddRange(sizer.Grant(new(Worker, _slots, false, _leases.Count, replications), _slots));
                    break;
                case < 60 when _leases.Count > 0:
                    CarryOut(Deliver(_leases));
                    break;
                case >= 60 when _reports.Count > 0:
                    var report = Deliver(_reports);
                    sizer.Observe(report);
                    _scheduler.Complete(report);
                    break;
            }
        }

        private bool OneIn(int times) => random.Next(times) == 0;

        /// <summary>Any message may come next, and some stay to be delivered again.</summary>
        private T Deliver<T>(List<T> messages)
        {
            var index = random.Next(messages.Count);
            var message = messages[index];
            if (!OneIn(10))
            {
                messages.RemoveAt(index);
            }

            return message;
        }

        private void CarryOut(Lease lease)
        {
            if (lease.Rerun is { } rerun)
            {
                var outputs = rerun.Simulate(selection.Study, simulator, default);
                _reports.Add(OneIn(4) ? LeaseReport.Lost(lease) : LeaseReport.OfRerun(lease, outputs, seconds: 0));
                return;
            }

            if (_accumulators[lease.System] is not { } accumulator)
            {
                _accumulatorsMade++;
                var keepsValues = selection.Study.Procedure.Samples == SampleStorage.Coordinator;
                accumulator = new(selection.Sampler, keepsValues, _accumulatorsMade);
                _accumulators[lease.System] = accumulator;
            }

            var wanted = accumulator.Begin(lease);
            if (lease.First > lease.From.N && lease.Count > 0)
            {
                // A worker simulates such a range before it asks whether the system wants it.
                wanted = lease;
            }

            var report = accumulator.Finish(lease, wanted is null ? SimulatedRange.Empty(lease) : Simulate(wanted));
            if (accumulator.Pass.WantsSampleStatistics && accumulator.IsMet)
            {
                report = report with
                {
                    SampleStatistics = Statistics(lease.System, accumulator.Pass, report.Summary.N),
                };
            }

            _reports.Add(OneIn(20) ? LeaseReport.Lost(lease) : report);
        }

        /// <summary>Some leases end early, as a slow one does.</summary>
        private SimulatedRange Simulate(Lease lease)
        {
            var buffer = new double[OneIn(5) ? random.Next(1, lease.Count + 1) : lease.Count];
            var batch = selection.Sampler.Generate(
                simulator,
                lease.OrderToSimulate,
                lease.From,
                lease.Pass.Parameters,
                lease.First,
                buffer,
                default
            );
            return new(batch, _secondsPerReplication * batch.Values.Length);
        }

        /// <summary>Simulates the system's samples again, as a grain does when the store has lost them.</summary>
        private double[] Statistics(int system, PassSettings pass, long count)
        {
            if (!_statistics.TryGetValue((system, pass.Number, count), out var statistics))
            {
                var study = selection.Study;
                var samples = new double[count];
                selection.Sampler.Generate(simulator, new(system, count), default, [], 0, samples, default);
                statistics = study.Procedure.SampleStatistics(samples, pass.Parameters, study.Streams(system));
                _statistics[(system, pass.Number, count)] = statistics;
            }

            return statistics;
        }
    }
}
