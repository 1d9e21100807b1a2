using SidecarRs.V1;

namespace SidecarRs.Server.Protocol;

internal static class ParameterKinds
{
    extension(Parameter parameter)
    {
        public bool IsInput =>
            parameter.Kind
                is ParameterKind.Raster
                    or ParameterKind.Vector
                    or ParameterKind.VectorOrRaster
                    or ParameterKind.VectorOrFile
                    or ParameterKind.Table
                    or ParameterKind.File;

        public bool IsOutput =>
            parameter.Kind
                is ParameterKind.RasterOutput
                    or ParameterKind.VectorOutput
                    or ParameterKind.TableOutput
                    or ParameterKind.FileOutput;
    }
}
