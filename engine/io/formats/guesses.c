#include "engine/io/formats/guesses.h"

const UnreadFormat unread_xml_roots[] = {{"graph", "XGMML"},
                                         {"gxl", "GXL"},
                                         {"osm", "OpenStreetMap XML"},
                                         {"network", "a MATSim network"},
                                         {"net", "a SUMO network"},
                                         {"sbml", "SBML"},
                                         {"RDF", "RDF or BioPAX"},
                                         {"FeatureCollection", "Geography Markup Language"},
                                         {"kml", "KML"},
                                         {"svg", "an SVG drawing"},
                                         {"html", "a web page"},
                                         {0}};
