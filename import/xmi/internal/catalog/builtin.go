package catalog

import (
	"strings"

	"github.com/tgdb/tgdb/import/ecore"
)

// ecoreClasses describes Ecore itself, without its derived features. A class's line has its name,
// a ? if it is abstract, and its supertype. A feature's line has its name, its type (after a * if it
// is a list), then "part" for a containment, "transient", ~ before its opposite and = before its default.
const ecoreClasses = `
EObject
EModelElement?
	eAnnotations *EAnnotation part ~eModelElement
EAnnotation EModelElement
	source EString
	details *EStringToStringMapEntry part
	eModelElement EModelElement transient ~eAnnotations
	contents *EObject part
	references *EObject
EStringToStringMapEntry
	key EString
	value EString
EFactory EModelElement
	ePackage EPackage transient ~eFactoryInstance
ENamedElement? EModelElement
	name EString
EPackage ENamedElement
	nsURI EString
	nsPrefix EString
	eFactoryInstance EFactory transient ~ePackage
	eClassifiers *EClassifier part ~ePackage
	eSubpackages *EPackage part ~eSuperPackage
	eSuperPackage EPackage transient ~eSubpackages
EClassifier? ENamedElement
	instanceClassName EString
	instanceTypeName EString
	ePackage EPackage transient ~eClassifiers
	eTypeParameters *ETypeParameter part
EClass EClassifier
	abstract EBoolean
	interface EBoolean
	eSuperTypes *EClass
	eOperations *EOperation part ~eContainingClass
	eStructuralFeatures *EStructuralFeature part ~eContainingClass
	eGenericSuperTypes *EGenericType part
EDataType EClassifier
	serializable EBoolean =true
EEnum EDataType
	eLiterals *EEnumLiteral part ~eEnum
EEnumLiteral ENamedElement
	value EInt
	instance EEnumerator transient
	literal EString
	eEnum EEnum transient ~eLiterals
ETypedElement? ENamedElement
	ordered EBoolean =true
	unique EBoolean =true
	lowerBound EInt
	upperBound EInt =1
	eType EClassifier
	eGenericType EGenericType part
EOperation ETypedElement
	eContainingClass EClass transient ~eOperations
	eTypeParameters *ETypeParameter part
	eParameters *EParameter part ~eOperation
	eExceptions *EClassifier
	eGenericExceptions *EGenericType part
EParameter ETypedElement
	eOperation EOperation transient ~eParameters
EStructuralFeature? ETypedElement
	changeable EBoolean =true
	volatile EBoolean
	transient EBoolean
	defaultValueLiteral EString
	unsettable EBoolean
	derived EBoolean
	eContainingClass EClass transient ~eStructuralFeatures
EAttribute EStructuralFeature
	iD EBoolean
EReference EStructuralFeature
	containment EBoolean
	resolveProxies EBoolean =true
	eOpposite EReference
	eKeys *EAttribute
ETypeParameter ENamedElement
	eBounds *EGenericType part
EGenericType
	eUpperBound EGenericType part
	eTypeArguments *EGenericType part
	eLowerBound EGenericType part
	eTypeParameter ETypeParameter
	eClassifier EClassifier`

// builtinURI returns the nsURI of the built-in package that a URI stands for, or "".
func builtinURI(uri string) string {
	switch {
	case uri == ecore.EcoreURI || strings.HasSuffix(uri, "org.eclipse.emf.ecore/model/Ecore.ecore"):
		return ecore.EcoreURI
	case uri == ecore.XMLTypeURI || strings.HasSuffix(uri, "org.eclipse.emf.ecore/model/XMLType.ecore"):
		return ecore.XMLTypeURI
	default:
		return ""
	}
}

// javaClass returns the instance class of a built-in data type, or "" if its values are plain text.
// Ecore and XMLType name theirs alike, but for a leading E.
func javaClass(uri, name string) string {
	if uri == ecore.EcoreURI {
		switch name = strings.TrimPrefix(name, "E"); name {
		case "Date":
			return "java.util.Date"
		case "ByteArray":
			return "byte[]"
		}
	}
	name, boxed := strings.CutSuffix(name, "Object")
	var primitive, box string
	switch name {
	case "Boolean", "Byte", "Short", "Long", "Float", "Double":
		primitive, box = strings.ToLower(name), name
	case "Char", "Character":
		primitive, box = "char", "Character"
	case "UnsignedByte":
		primitive, box = "short", "Short"
	case "Int", "UnsignedShort":
		primitive, box = "int", "Integer"
	case "UnsignedInt":
		primitive, box = "long", "Long"
	case "Integer":
		if boxed {
			return "java.lang.Integer"
		}
		return "java.math.BigInteger"
	case "BigInteger":
		return "java.math.BigInteger"
	case "BigDecimal", "Decimal":
		return "java.math.BigDecimal"
	default:
		return ""
	}
	if boxed {
		return "java.lang." + box
	}
	return primitive
}

func (b *builder) builtinPackage(uri string) *ecore.Package {
	for _, p := range b.Packages {
		if p.URI == uri {
			return p
		}
	}
	p := &ecore.Package{Name: "ecore", Prefix: "ecore", URI: uri}
	if uri == ecore.XMLTypeURI {
		p.Name, p.Prefix = "type", "xml.type"
	}
	b.Packages = append(b.Packages, p)
	return p
}

func (b *builder) builtinType(uri, name string) *ecore.DataType {
	key := uri + "#" + name
	if b.builtinTypes[key] == nil {
		b.builtinTypes[key] = &ecore.DataType{Package: b.builtinPackage(uri), Name: name, Java: javaClass(uri, name)}
		b.Types = append(b.Types, b.builtinTypes[key])
	}
	return b.builtinTypes[key]
}

// ecoreClass returns one of Ecore's own classes, or nil. The first call adds them all to the metamodel.
func (b *builder) ecoreClass(name string) *ecore.Class {
	if b.ecoreClasses == nil {
		b.addEcore()
	}
	return b.ecoreClasses[name]
}

func (b *builder) addEcore() {
	b.ecoreClasses = map[string]*ecore.Class{}
	var class *ecore.Class
	first := len(b.Features)
	var descriptions [][]string
	for line := range strings.Lines(ecoreClasses[1:]) {
		words := strings.Fields(line)
		if line[0] == '\t' {
			b.Features = append(b.Features, &ecore.Feature{Owner: class, Name: words[0], Upper: 1})
			descriptions = append(descriptions, words[1:])
			continue
		}
		class = &ecore.Class{Package: b.builtinPackage(ecore.EcoreURI)}
		class.Name, class.Abstract = strings.CutSuffix(words[0], "?")
		for _, super := range words[1:] {
			class.Supers = append(class.Supers, b.ecoreClasses[super])
		}
		b.ecoreClasses[class.Name] = class
		b.Classes = append(b.Classes, class)
	}
	features := b.Features[first:]
	for i, f := range features {
		b.describe(f, descriptions[i], features)
	}
}

func (b *builder) describe(f *ecore.Feature, words []string, all []*ecore.Feature) {
	typeName, many := strings.CutPrefix(words[0], "*")
	if many {
		f.Upper = ecore.Unbounded
	}
	if class := b.ecoreClasses[typeName]; class == nil {
		f.Type = b.builtinType(ecore.EcoreURI, typeName)
	} else if typeName != "EObject" {
		f.Target = class
	}
	for _, word := range words[1:] {
		switch {
		case word == "part":
			f.Containment = true
		case word == "transient":
			f.Transient = true
		case word[0] == '=':
			f.Default = new(word[1:])
		default:
			for _, other := range all {
				if other.Owner == f.Target && other.Name == word[1:] {
					f.Opposite = other
				}
			}
		}
	}
}
