using RnS.Settings;

namespace RnS.Procedures.Normal;

/// <summary>The first stage of the two-stage procedures, which may be left to Jacobovic and Zuk's rule.</summary>
internal static class AutoFirstStage
{
    public static Setting Setting { get; } =
        StagedProcedure.FirstStageSetting("20") with
        {
            Description =
                "Replications of each system from which its variance is estimated; "
                + "auto grows with the logarithm of the number of systems.",
            Words = ["auto"],
        };

    public static int Of(Problem problem) =>
        problem.Integer(Setting) ?? Asymptotics.BestFirstStage(problem.K, problem.Options.Confidence);
}
