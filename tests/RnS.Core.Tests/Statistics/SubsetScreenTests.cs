using CsCheck;
using RnS.Statistics;

namespace RnS.Core.Tests.Statistics;

public sealed class SubsetScreenTests
{
    /// <summary>
    /// Means rise with widths, so that many systems are the strongest rival of some other; small integers bring ties.
    /// </summary>
    [Fact]
    public void The_screen_equals_a_comparison_of_all_pairs() =>
        Gen.Select(Gen.Int[0, 30], Gen.Int[0, 12])
            .Array[1, 60]
            .Check(
                systems =>
                {
                    var means = Array.ConvertAll(systems, system => 1e9 + (system.Item1 / 2) + system.Item2);
                    var widths = Array.ConvertAll(systems, system => (system.Item1 * system.Item1 / 4.0) + 0.1);
                    var expected = means.Select(
                        (mean, i) =>
                            means
                                .Select((rival, j) => rival - mean <= Math.Sqrt(widths[i] + widths[j]))
                                .All(holds => holds)
                    );
                    Assert.Equal(expected, SubsetScreen.Keeps(means, widths));
                },
                cases: 1000
            );
}
