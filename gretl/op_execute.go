package gretl

type execute struct{ script *Script }

// parseExecute reads the other script at once, so a parsed script needs no files.
func parseExecute(p *Parser) Operation {
	at := p.here()
	name := p.Text("the name of a file in quotes")
	if p.err != nil {
		return nil
	}
	script, err := p.library.load(at, name)
	if err != nil {
		p.fail(err)
		return nil
	}
	p.script.executes[name] = script
	if script.declares {
		p.declaresSchema(at, script.text.Name)
	}
	return execute{script}
}

func (op execute) Apply(x *Execution) (int, error) { return x.runAll(op.script.statements) }

func (op execute) inner() []*statement { return op.script.statements }
