using RnS.Core.Tests.Procedures.Conformance;
using RnS.Results;
using RnS.Scheduling;
using static RnS.Core.Tests.Library.SelectorTests;

namespace RnS.Core.Tests.Library;

public sealed class AskAndTellTests : ConformanceSuite
{
    [Theory]
    [MemberData(nameof(Cases))]
    public void Shuffled_lost_late_and_repeated_tells_give_the_result_of_the_plain_loop(string name)
    {
        foreach (var study in WithAndWithoutBudget(name))
        {
            using var simulator = study.Model.CreateSimulator(new());
            double Value(WorkItem work)
            {
                var system = int.Parse(work.System.Name, null);
                var value = 0.0;
                simulator.Run(work.System, study.Streams(system), work.Replication.Index, new(ref value), default);
                return value;
            }

            var selection = new AskAndTell(study);
            var random = new Random(1);
            var inFlight = new List<WorkItem>();
            while (!selection.IsFinished)
            {
                inFlight.AddRange(selection.Ask(random.Next(1, 40)));
                if (inFlight.Count == 0)
                {
                    inFlight.AddRange(selection.Outstanding());
                }

                Assert.NotEmpty(inFlight);
                for (var tells = random.Next(40); tells > 0 && inFlight.Count > 0; tells--)
                {
                    var at = random.Next(inFlight.Count);
                    var work = inFlight[at];
                    inFlight.RemoveAt(at);
                    if (random.Next(20) > 0)
                    {
                        selection.Tell(work, Value(work));
                        Assert.False(selection.Tell(work, double.NaN));
                    }
                }
            }

            Assert.All(inFlight, late => Assert.False(selection.Tell(late, Value(late))));
            Assert.Empty(selection.Ask(10).Concat(selection.Outstanding()));
            Assert.Equal(Run(study).Result().ToJson(), selection.Result().ToJson());
        }
    }

    [Theory]
    [InlineData("race")]
    [InlineData("bootstrap")]
    [InlineData("parallel-stopping")]
    public async Task Many_threads_get_the_result_of_the_selector(string procedure)
    {
        var options = Options with { Procedure = procedure, Goal = Goal.Minimize };
        var selection = new AskAndTell(options, Systems);
        Parallel.For(0, 4, _ =>
        {
            while (!selection.IsFinished)
            {
                var items = selection.Ask(7);
                foreach (var work in items.Count > 0 ? items : selection.Outstanding())
                {
                    selection.Tell(work.System.Name, work.Replication.Index, Simulate(work.System, work.Replication));
                }
            }
        });

        Assert.Equal(Untimed(await new Selector(options, Systems, Simulate).RunAsync()), selection.Result().ToJson());
    }

    [Fact]
    public void Asking_for_one_item_at_a_time_wastes_nothing()
    {
        var selection = new AskAndTell(Options with { Procedure = "parallel-stopping" }, Systems);
        var told = 0;
        while (selection.Ask(1) is [var work])
        {
            told++;
            selection.Tell(work, Simulate(work.System, work.Replication));
        }

        Assert.Equal((SelectionStatus.Selected, told), (selection.Result().Status, selection.Result().Replications));
    }

    [Fact]
    public void An_unusable_value_leaves_its_item_outstanding_with_the_same_randomness()
    {
        var selection = new AskAndTell(Options with { Range = (0, 1), Output = "cost" }, Systems);
        var work = Assert.Single(selection.Ask(1));
        var draw = work.Replication.Random.NextDouble();

        Assert.Contains(
            "outside 'range'",
            Assert.Throws<ModelFailedException>(() => selection.Tell(work, new(("cost", 2)))).Message
        );
        Assert.Contains(
            "no output named 'cost'",
            Assert.Throws<ModelFailedException>(() => selection.Tell(work, new(("wait", 1)))).Message
        );
        Assert.Throws<ArgumentException>(() => selection.Tell("z", 0, 1));
        Assert.False(selection.Tell("c", 1_000_000, new(("cost", 1))));

        var again = Assert.Single(selection.Outstanding());
        Assert.Equal((work.Replication.Seed, draw), (again.Replication.Seed, again.Replication.Random.NextDouble()));
        Assert.True(selection.Tell(again, new(("cost", draw))));
        Assert.Equal((SelectionStatus.Stopped, 1), (selection.Result().Status, selection.Result().Replications));
    }

    [Fact]
    public void A_lost_item_bounds_what_is_held_and_work_goes_on_once_it_is_told()
    {
        var selection = new AskAndTell(Options with { Procedure = "equal", Budget = 1_000_000_000_000 }, Systems[..2]);
        var first = selection.Ask(int.MaxValue);
        Assert.Equal(100_000, first.Count);

        var lost = first[0];
        var behindIt = 0;
        for (var items = first; items.Any(work => work.System == lost.System); items = selection.Ask(10_000))
        {
            behindIt += items
                .Where(work => work != lost)
                .Count(work => selection.Tell(work, 1) && work.System == lost.System);
            Assert.InRange(behindIt, 0, InProcessScheduler.MostWaitingValues + 10_000);
        }

        selection.Tell(lost, 1);
        Assert.InRange(selection.Result().Replications, behindIt, long.MaxValue);
        Assert.Contains(selection.Ask(10), work => work.System == lost.System);
    }
}
