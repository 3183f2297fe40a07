using RnS.Cli.Shell;

namespace RnS.Cli.Tests.Running;

public sealed class DisplayTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Awkward_names_stay_on_their_lines_and_can_be_told_apart()
    {
        var stem = new string('x', 200);
        _folder.Write(
            "e.yaml",
            $$"""
            name: "my\nstudy"
            goal: maximize
            procedure: equal
            budget: 30
            model: {builtin: distribution}
            systems:
              - {name: "two\nlines\u202E", family: constant, mean: 1200030}
              - {name: {{stem}}-north, family: constant, mean: 2}
              - {name: {{stem}}-south, family: constant, mean: 1}
            """
        );
        var finished = (await TestProcess.RunRnsAsync(_folder.Root, "run", "e.yaml")).Expect(0);

        Assert.StartsWith("Selected: two lines\n", finished.Output);
        Assert.DoesNotContain('\u202E', finished.Output + finished.Error);
        Assert.DoesNotContain("my\n", finished.Error);
        Assert.All([@"two lines +1200030 ", "-north +2 ", "-south +1 "], row => Assert.Matches(row, finished.Output));
        Assert.DoesNotContain(stem, finished.Output);
    }

    [Fact]
    public void Columns_line_up_beside_characters_of_double_width() =>
        Assert.Equal(
            "  東京   1\n  Paris  2",
            Terminal.Table([
                ["東京", "1"],
                ["Paris", "2"],
            ])
        );

    [Theory]
    [InlineData(1_200_030.4, null, "1200030")]
    [InlineData(999_999.7, null, "1000000")]
    [InlineData(1_200_030.456, 1.0, "1200030.46")]
    [InlineData(0.012346, null, "0.01235")]
    public void A_large_value_has_no_exponent(double value, double? delta, string expected) =>
        Assert.Equal(expected, Words.Value(value, delta));
}
