using System.Globalization;
using CsCheck;
using RnS.Models.Commands;

namespace RnS.Models.Tests.Commands;

public sealed class AnswerTests
{
    [Theory]
    [InlineData("""  {"value": -1.5e3, "id": 7.0, "extra": [1]}""", -1500)]
    [InlineData("""{"id":7,"value":true}""", 1)]
    [InlineData("""{"id":7,"outputs":{"only":2}}""", 2)]
    [InlineData("""{"id":7,"value":2,"spread":-inf,"error":""}""", 2)]
    public void These_are_values(string line, double value) =>
        Assert.Equal((7L, new Answer(value)), Answer.Parse(line, null));

    [Theory]
    [InlineData("""{"id":7,"value":null}""")]
    [InlineData("""{"id":7,"value":-nan}""")]
    [InlineData("""{"id":7,"value":1e999}""")]
    [InlineData("""{"id":7,"value":"1.5"}""")]
    [InlineData("""{"id":7,"value":1,5}""")]
    [InlineData("""{"id":7,"value":[1]}""")]
    [InlineData("""{"id":7,"outputs":{}}""")]
    [InlineData("""{"id":7,"outputs":3}""")]
    [InlineData("""{"id":7,"value":1,"error":{"code":3}}""")]
    [InlineData("""{"id":7,"error":"\ud800"}""")]
    public void These_are_failures(string line) => Assert.NotNull(Answer.Parse(line, null)!.Value.Answer.Failure);

    [Theory]
    [InlineData("")]
    [InlineData("1.5")]
    [InlineData("""DEBUG {"id":7,"value":1}""")]
    [InlineData("""{"id":7,"params":{"value":1}}""")]
    [InlineData("""{"level":"info","value":1}""")]
    public void These_are_log(string line) => Assert.Null(Answer.Parse(line, null));

    [Fact]
    public void A_number_arrives_to_the_last_bit() =>
        Gen
            .Double.Where(double.IsFinite)
            .Check(
                value =>
                    Answer.Parse($$"""{"id":1,"value":{{value.ToString("R", CultureInfo.InvariantCulture)}}}""", null)
                    == (1, new Answer(value)),
                cases: 1000
            );

    [Fact]
    public void No_line_throws_or_gives_a_value_that_is_not_finite() =>
        Gen.OneOf(
                "\"id\":7,",
                "\"value\":",
                "\"outputs\":{",
                "\"a\":",
                "\"error\":",
                "}",
                "[",
                ",",
                "NaN",
                "1",
                "e999",
                "\"",
                "\\",
                "\"\\ud800\":"
            )
            .Array[0, 8]
            .Check(
                parts =>
                    Answer.Parse($"{{\"id\":7,{string.Concat(parts)}}}", null) is not (_, { Failure: null } answer)
                    || double.IsFinite(answer.Value),
                cases: 3000
            );
}
