using RnS.Engine;
using RnS.Results;
using RnS.Testing.Battery;
using Xunit.Abstractions;
using static RnS.Testing.Battery.Noise;

namespace RnS.Core.Tests.Results;

/// <summary>How often the checks of a model accuse one whose replications are independent.</summary>
public sealed class FalseAlarmTests(ITestOutputHelper output)
{
    private const int RunsOfEach = 250;

    private static readonly BatteryCase[] Families =
    [
        new("normal", 2, 0.5, Normal),
        new("normal, many short samples", 100, 3, Normal) { Options = Known.Options("race", "assume=normal") },
        new("lognormal", 5, 1, Lognormal(1.5)),
        new("Pareto", 5, 3, Pareto(1.5)),
        new("rare penalty", 5, 2, Normal - (100 * Event(0.01))),
        new("mostly zero", 5, 0.2, Wait(0.03)),
        new("binary", 20, 0.3, Event(0.5)),
        new("rare binary", 5, 0.1, None) { Output = (_, random) => random.NextDouble() < 0.01 ? 1 : 0 },
        new("common random numbers", 20, 0.5, 0.1 * Normal) { Common = Exponential },
        new("short samples, kn", 20, 2, Exponential) { Options = Known.Options("kn") },
    ];

    /// <summary>
    /// Of 5,000 runs, 13 may be accused. At the designed rate of 1 in 1,000 that fails with a chance of 0.0007, and at
    /// 1 in 200 it fails with a chance of 0.993. A model that seeds itself goes through every check.
    /// </summary>
    [Fact]
    public void Sound_and_self_seeded_models_are_seldom_accused()
    {
        var total = 0;
        foreach (var family in Families)
        {
            var sound = CountAlarms(family, UsersModel.Like);
            var selfSeeded = CountAlarms(family, UsersModel.SelfSeeded);
            output.WriteLine($"{family.Name}: {sound} sound and {selfSeeded} self-seeded, of {RunsOfEach} each");
            total += sound + selfSeeded;
        }

        Assert.InRange(total, 0, 13);
    }

    private static int CountAlarms(BatteryCase family, Func<Study, Study> asUsers) =>
        Enumerable
            .Range(0, RunsOfEach)
            .Count(seed =>
            {
                var options = family.Options with { Seed = seed, Budget = 3000 };
                var selection = PlainLoop.Run(asUsers((family with { Options = options }).Study()));
                var pick = selection.Study.Procedure.Assess(selection.State).Selected[0];
                return ModelFaults.Find(selection, pick) is not null;
            });
}
