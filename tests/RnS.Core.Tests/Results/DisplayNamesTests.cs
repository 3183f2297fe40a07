using CsCheck;
using RnS.Results;

namespace RnS.Core.Tests.Results;

public sealed class DisplayNamesTests
{
    private static readonly string Filler = new('x', 70);

    [Theory]
    [InlineData("fast{0}", "slow{0}")]
    [InlineData("{0}fast", "{0}slow")]
    [InlineData("{0}fast{0}", "{0}slow{0}")]
    public void A_long_name_is_cut_anywhere_but_where_it_differs(string first, string second)
    {
        var name = first.Replace("{0}", Filler);
        var shown = new DisplayNames([name, second.Replace("{0}", Filler), "short"])[name];
        Assert.Contains("fast", shown);
        Assert.InRange(shown.Length, 40, 60);
    }

    [Fact]
    public void Different_names_stay_different() =>
        Gen.Int[0, 3]
            .Select(i => new[] { "a", "b", "😀", Filler }[i])
            .Array[1, 6]
            .Select(parts => string.Concat(parts))
            .Array[2, 12]
            .Check(
                names =>
                {
                    var display = new DisplayNames(names);
                    return names.Select(name => display[name]).Distinct().Count() == names.Distinct().Count();
                },
                500
            );

    [Fact]
    public void A_name_takes_one_line_and_keeps_its_direction() =>
        Assert.Equal("ward B 2", new DisplayNames([])["ward\r\nB\u202E\t2"]);
}
