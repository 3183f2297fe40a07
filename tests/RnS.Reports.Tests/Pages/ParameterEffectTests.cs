using CsCheck;
using RnS.Reports.Pages;

namespace RnS.Reports.Tests.Pages;

public sealed class ParameterEffectTests
{
    [Fact]
    public void A_level_has_the_count_mean_and_extremes_of_its_systems()
    {
        var effect = Gather((2L, 5), (1L, 1), (2.0, 9), (2L, 1), (1L, null));
        Assert.Equal([("1", new(1, 1, 1, 1, 1)), ("2", new Level(3, 2, 5, 1, 9))], effect.Levels);
        Assert.Equal(
            (9, 1),
            (effect.Levels.Last().Level.Best(Goal.Maximize), effect.Levels.Last().Level.Best(Goal.Minimize))
        );
    }

    [Fact]
    public void Many_numbers_fall_into_few_ranges_that_do_not_overlap_and_lose_no_system() =>
        Gen.Double[-1e6, 1e6]
            .Array[200, 600]
            .Check(
                values =>
                {
                    // With each estimate equal to its parameter, a level's extremes are those of its range.
                    var levels = Gather([.. values.Select(value => ((object)value, (double?)value))])
                        .Levels.Select(level => level.Level)
                        .ToList();
                    Assert.InRange(levels.Count, 2, ParameterEffect.MaxLevels);
                    Assert.Equal(values.Length, levels.Sum(level => level.Systems));
                    Assert.All(levels, level =>
                        Assert.Equal(
                            values.Where(value => value >= level.Lowest && value <= level.Highest).Average(),
                            level.Mean,
                            1e-6
                        )
                    );
                    Assert.All(levels.Zip(levels.Skip(1)), pair =>
                        Assert.True(pair.First.Highest < pair.Second.Lowest)
                    );
                },
                cases: 50
            );

    [Fact]
    public void Words_beside_numbers_are_levels_until_they_are_too_many()
    {
        Assert.Equal(["3", "auto", "true"], Gather(("auto", 1), (3L, 2), (true, 3)).Levels.Select(level => level.Name));
        var labels = Gather([.. Enumerable.Range(0, 5000).Select(i => ((object)$"file-{i}", (double?)i))]);
        Assert.True(labels.IsLabel);
        Assert.Equal(ParameterEffect.MaxWords + 1, labels.Levels.Count());
    }

    /// <summary>The parameter that never varies must be left out.</summary>
    private static ParameterEffect Gather(params (object Value, double? Estimate)[] systems) =>
        Assert.Single(
            ParameterEffect
                .Gather(
                    systems.Select(system => new SystemEstimate
                    {
                        Name = "",
                        N = 1,
                        Estimate = system.Estimate,
                        Parameters = new Dictionary<string, object> { ["fixed"] = 1L, ["x"] = system.Value },
                    }),
                    most: 5
                )
                .Effects
        );
}
