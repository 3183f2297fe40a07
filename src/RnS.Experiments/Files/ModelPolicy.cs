namespace RnS.Experiments.Files;

/// <summary>
/// What an experiment may name. One that comes over the network gets only built-in and installed models.
/// </summary>
/// <param name="IsTrusted">Whether it may name commands, assemblies and files.</param>
/// <param name="InstalledModels">
/// The operator's folder, in which <c>{installed: NAME}</c> is <c>NAME/model.yaml</c>.
/// </param>
internal sealed record ModelPolicy(bool IsTrusted, string? InstalledModels = null)
{
    public static ModelPolicy Local { get; } = new(true);
}
