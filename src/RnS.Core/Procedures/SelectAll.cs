using RnS.Engine;

namespace RnS.Procedures;

/// <summary>Stands in for any procedure when there is nothing to choose. It only takes a few replications for an estimate.</summary>
internal sealed class SelectAll(Problem problem) : Procedure(problem)
{
    private const int Replications = 10;

    public override SampleHome Samples => SampleHome.Coordinator;

    public override Round? Next(Ledger ledger) =>
        ledger.Rounds == 0
            ? Round.All(Problem.K, Math.Min(Replications, Problem.Options.Budget / Problem.K ?? Replications))
            : null;

    public override Standing Assess(Ledger ledger) =>
        base.Assess(ledger) with
        {
            CertifiedGap = 0,
            Kind = GuaranteeKind.GoodSelection,
            Assumes = "nothing, as every system is selected",
        };

    public override double Estimate(Ledger ledger, int system) =>
        Problem.Sign
        * Problem.Options.Measure.Estimate(
            Array.ConvertAll(ledger.Values(system).ToArray(), value => Problem.Sign * value)
        );
}
