using System.Globalization;

namespace RnS.Testing;

internal static class ProcedureChoice
{
    /// <summary>The same question, put to this procedure with these options.</summary>
    public static SelectionOptions Using(
        this SelectionOptions options,
        string procedure,
        params (string Name, object Value)[] settings
    ) =>
        options with
        {
            Procedure = procedure,
            ProcedureOptions = settings.ToDictionary(
                setting => setting.Name,
                setting => Convert.ToString(setting.Value, CultureInfo.InvariantCulture)!
            ),
        };
}
