using Microsoft.AspNetCore.Routing;

namespace RnS.Hosting.Http;

/// <summary>Adds <c>/metrics</c> to a web server. A host registers one only if its metrics are scraped.</summary>
internal delegate void MetricsRoute(IEndpointRouteBuilder routes);
