using RnS.Engine;
using RnS.Modelling;
using RnS.Procedures;
using RnS.Results;

namespace RnS.Core.Tests.Procedures.Conformance;

public sealed class InterruptionTests : ConformanceSuite
{
    public static TheoryData<string> FixedBudget => Where(each => each.Info.IsFixedBudget);

    public static TheoryData<string> FixedConfidence => Where(each => !each.Info.IsFixedBudget);

    [Theory]
    [MemberData(nameof(Cases))]
    public void Restoring_a_full_frame_at_every_moment_changes_nothing(string name)
    {
        var resumed = Drive(name, selection => Restore(name, [new Checkpoint(selection).Save(full: true)]).Selection);

        AssertIdentical(Run(ConformanceCases.Named(name).Study()), resumed);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Restoring_a_chain_of_frames_at_every_moment_changes_nothing(string name)
    {
        List<byte[]> frames = [];
        Checkpoint? checkpoint = null;

        var resumed = Drive(name, selection =>
        {
            frames.Add((checkpoint ?? new(selection)).Save(full: frames.Count == 0));
            (selection, checkpoint) = Restore(name, frames);
            return selection;
        });

        AssertIdentical(Run(ConformanceCases.Named(name).Study()), resumed);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Looking_is_safe_at_every_moment(string name)
    {
        var watched = Drive(name, selection =>
        {
            var problem = selection.Study.Problem;
            var before = new Checkpoint(selection).Save(full: true);

            var assessment = selection.Study.Procedure.Assess(selection.State);
            var result = selection.Result();

            Assert.Equal(problem.Top, assessment.Selected.Distinct().Count(i => i >= 0 && i < problem.K));
            Assert.InRange(assessment.CertifiedGap ?? 0, 0, double.PositiveInfinity);
            Assert.InRange(assessment.Open ?? 0, 0, problem.K);
            Assert.InRange(assessment.ExpectedReplications ?? 0, 0, double.MaxValue);
            Assert.All(selection.Study.Procedure.PredictOrders(selection.State), order =>
                Assert.InRange(order.System, 0, problem.K - 1)
            );
            Assert.Equal(
                selection.Round.Orders.Count,
                selection.Round.Orders.DistinctBy(order => order.System).Count()
            );
            Assert.True(selection.Phase == Phase.Decided || !result.Guarantee.Met);
            Assert.Contains(selection.Study.Info.Name, result.ToJson(), StringComparison.Ordinal);
            Assert.Equal(before, new Checkpoint(selection).Save(full: true));
            return selection;
        });

        AssertIdentical(Run(ConformanceCases.Named(name).Study()), watched);
    }

    [Theory]
    [MemberData(nameof(FixedBudget))]
    public void A_fixed_budget_is_spent_exactly(string name)
    {
        foreach (var scene in new[] { Scene.Close, new([1, 1, 0.5], [0, 0, 0]) })
        {
            foreach (var budget in new[] { 199, 200, 1009 })
            {
                var result = Run(ConformanceCases.Named(name).Study(scene, options => options with { Budget = budget }))
                    .Result();

                Assert.Equal(
                    (SelectionStatus.Selected, budget, false),
                    (result.Status, result.Replications, result.Guarantee.Met)
                );
            }
        }
    }

    [Theory]
    [MemberData(nameof(FixedConfidence))]
    public void A_budget_one_short_is_refused_or_stops_the_run_with_no_promise(string name)
    {
        var whole = Run(ConformanceCases.Named(name).Study());
        var budget = whole.State.Replications - 1;
        Study Capped(long cap) => ConformanceCases.Named(name).Study(change: options => options with { Budget = cap });

        if (whole.Study.Info.LeastBudget(whole.Study.Problem) > budget)
        {
            Assert.Contains(
                "too small",
                Assert.Throws<InvalidInputException>(() => Capped(budget)).Message,
                StringComparison.Ordinal
            );
        }
        else
        {
            var result = Run(Capped(budget)).Result();
            Assert.InRange(result.Replications, 1, budget);
            Assert.Equal(
                (SelectionStatus.Stopped, "budget", false),
                (result.Status, result.StoppedBy, result.Guarantee.Met)
            );
        }

        AssertIdentical(whole, Run(Capped(budget + 1)));
    }

    /// <summary>
    /// Runs a case, and hands it to <paramref name="interrupt"/> before it starts, and at the start, middle and end of
    /// each round.
    /// </summary>
    private static Selection Drive(string name, Func<Selection, Selection> interrupt)
    {
        var study = ConformanceCases.Named(name).Study();
        using var simulator = study.Model.CreateSimulator(new());
        var selection = interrupt(new(study));
        while (selection.Advance())
        {
            selection = interrupt(selection);
            CarryOutPartly(selection, simulator);
            selection = interrupt(selection);
            new PlainLoop(selection, simulator).Step();
            selection = interrupt(selection);
        }

        return interrupt(selection);
    }

    /// <summary>
    /// Leaves a round ragged: the first order untouched, and the others one replication in, part way, or done.
    /// </summary>
    private static void CarryOutPartly(Selection selection, ISimulator simulator)
    {
        foreach (
            var (place, order) in selection
                .Orders.Index()
                .Skip(selection.Orders.Count > 1 ? 1 : 0)
                .Where(pair => !selection.IsMet(pair.Item))
        )
        {
            var from = selection.State[order.System];
            var roundParameters = selection.Round.Parameters;
            var need = Math.Min(order.Target - from.N, Sampler.MaxBatch);
            var count = (place % 3) switch
            {
                0 => need / 2,
                1 => 1,
                _ => need,
            };
            var batch = selection.Sampler.Generate(
                simulator,
                order,
                from,
                roundParameters,
                from.N,
                new double[count],
                default
            );
            var summary = selection.Sampler.Fold(order, from, roundParameters, batch);
            var keeps = selection.Study.Procedure.Samples == SampleStorage.Coordinator;
            selection.State.Record(
                order.System,
                summary,
                keeps ? batch.Values.Span[..(int)(summary.N - from.N)] : default
            );
        }
    }

    /// <summary>The study is new too, so that nothing can survive in the procedure's fields.</summary>
    private static (Selection Selection, Checkpoint Checkpoint) Restore(string name, List<byte[]> frames)
    {
        var selection = new Selection(ConformanceCases.Named(name).Study());
        var checkpoint = new Checkpoint(selection);
        frames.ForEach(frame => checkpoint.Load(frame));
        return (selection, checkpoint);
    }
}
