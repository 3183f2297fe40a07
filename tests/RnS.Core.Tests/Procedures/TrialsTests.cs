namespace RnS.Core.Tests.Procedures;

/// <summary>The binomial tails in the comments were summed separately, term by term.</summary>
public sealed class TrialsTests
{
    /// <summary>
    /// At a rate of 0.05, 49 or more failures in 600 have a chance of 0.00064, and 48 or more 0.0011.
    /// </summary>
    [Fact]
    public void A_claim_is_rejected_from_the_first_count_of_failures_that_is_rarer_than_a_false_alarm()
    {
        new Trials(600, 48, 0).AssertErrorAtMost(0.05);
        Assert.Throws<InvalidOperationException>(() => new Trials(600, 49, 0).AssertErrorAtMost(0.05));
    }

    /// <summary>
    /// 400 trials catch a rate of 0.1 with a chance of 0.77, and 100 catch 0.15 with a chance of 0.65.
    /// </summary>
    [Fact]
    public void Too_few_trials_are_refused_even_with_no_failure()
    {
        Assert.Contains(
            "0.7704",
            Assert.Throws<ArgumentException>(() => new Trials(400, 0, 0).AssertErrorAtMost(0.05)).Message
        );
        Assert.Throws<ArgumentException>(() => new Trials(400, 20, 0).AssertErrorNear(0.05));
        Assert.Throws<ArgumentException>(() => new Trials(100, 0, 0).AssertErrorAtMost(0.05, catches: 0.15));
        new Trials(400, 0, 0).AssertErrorAtMost(0.05, catches: 0.15);
    }

    [Fact]
    public void An_exact_rate_also_rejects_too_few_failures() =>
        Assert.Throws<InvalidOperationException>(() => new Trials(1000, 20, 0).AssertErrorNear(0.05));
}
