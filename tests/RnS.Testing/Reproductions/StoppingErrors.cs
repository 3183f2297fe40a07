namespace RnS.Testing.Reproductions;

/// <summary>The stopping rules' error rates beside their limit α, when one system leads by δ = σ/10.</summary>
internal sealed class StoppingErrors()
    : Reproduction("stopping-rules", "Dong and Zhu, the limits of Theorem 2 and Remark 2")
{
    public override IEnumerable<Figure> Figures(bool quick)
    {
        (string Procedure, int Systems, int Trials)[] rows = quick
            ? [("joint-stopping", 2, 600)]
            : [("joint-stopping", 2, 20_000), ("parallel-stopping", 2, 20_000), ("parallel-stopping", 100, 1500)];
        return rows.Select(row =>
        {
            var study = Known.Study(
                Known.Options(row.Procedure) with
                {
                    Delta = 0.1,
                },
                Enumerable.Range(0, row.Systems).Select(i => Known.Normal(i == 0 ? 0.1 : 0))
            );
            return Figure.OfRate(
                $"{row.Procedure}, k = {row.Systems}: error rate in {row.Trials} trials",
                0.05,
                Trials.Run(study, row.Trials, i => i == 0),
                tolerance: 0,
                catches: 0.1
            );
        });
    }
}
