using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace RnS.Hosting.Http;

/// <summary>What the OpenAPI document says beyond the types of the routes.</summary>
internal static class ApiDescription
{
    private const string Token = "token";

    private static readonly int[] ErrorsOfEveryRoute =
    [
        StatusCodes.Status401Unauthorized,
        StatusCodes.Status403Forbidden,
        StatusCodes.Status503ServiceUnavailable,
    ];

    public static void Configure(OpenApiOptions options) =>
        options.AddDocumentTransformer(
            (document, _, _) =>
            {
                document.Info = new()
                {
                    Title = "RnS",
                    Version = "1",
                    Description = "Runs on an RnS cluster. Every call is safe to repeat.",
                };
                document.Servers = [];
                document.Components ??= new();
                document.Components.SecuritySchemes = new Dictionary<string, IOpenApiSecurityScheme>
                {
                    [Token] = new OpenApiSecurityScheme
                    {
                        Type = SecuritySchemeType.Http,
                        Scheme = "bearer",
                        Description = "The silo's RNS_TOKEN, if it has one.",
                    },
                };
                document.Security = [new() { [new(Token, document)] = [] }];
                return Task.CompletedTask;
            }
        );

    /// <summary>Names an operation, and lists the errors that it has besides those of every route.</summary>
    public static RouteHandlerBuilder Describe(
        this RouteHandlerBuilder route,
        string name,
        string summary,
        params int[] errors
    )
    {
        route.WithName(name).WithSummary(summary).WithTags("runs");
        foreach (var status in errors.Concat(ErrorsOfEveryRoute))
        {
            route.Produces<ProblemReport>(status, ProblemReport.ContentType);
        }

        return route;
    }

    /// <summary>
    /// Documents a body that the handler reads for itself. <c>Accepts</c> would also turn away other content types,
    /// such as curl's default.
    /// </summary>
    public static RouteHandlerBuilder Reads<T>(
        this RouteHandlerBuilder route,
        bool required,
        params string[] contentTypes
    ) =>
        route.AddOpenApiOperationTransformer(
            async (operation, context, cancellation) =>
            {
                var schema = await context.GetOrCreateSchemaAsync(typeof(T), cancellationToken: cancellation);
                operation.RequestBody = new OpenApiRequestBody
                {
                    Required = required,
                    Content = contentTypes.ToDictionary(type => type, _ => new OpenApiMediaType { Schema = schema }),
                };
            }
        );
}
